// Which loads a set of jobs can make, as a bitset.
#pragma once

#include "core/stop.hpp"
#include "loads/types.hpp"

namespace foldsched::loads {

// The sums of subsets up to a limit. It keeps one row for each number added, to recover a subset.
class SubsetSums {
 public:
  void reset(int64_t limit);
  // Adds nothing and returns false if the rows would outgrow their cap.
  bool add(int64_t number);
  bool has(int64_t sum) const { return has(numbers_.size(), sum); }
  int64_t at_most(int64_t sum) const;
  std::optional<int64_t> at_least(int64_t sum) const;
  // The indices of numbers that add up to `sum`, avoiding those added last.
  std::vector<int> subset(int64_t sum) const;
  int64_t words() const { return words_; }

 private:
  bool has(size_t row, int64_t sum) const { return rows_[row * words_ + sum / 64] >> sum % 64 & 1; }

  int64_t limit_ = 0;
  int64_t words_ = 0;
  Numbers numbers_;
  std::vector<uint64_t> rows_;
};

// The largest load of at most `limit` that some of the jobs make.
int64_t fullest_load(const Numbers& sizes, const Numbers& counts, int64_t limit, const Stop& stop);

}  // namespace foldsched::loads
