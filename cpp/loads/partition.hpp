// Splitting numbers in two without a table over their sums, so that they may have any size.
#pragma once

#include "loads/types.hpp"

namespace foldsched::loads {

struct Subset {
  int64_t sum;
  uint64_t members;  // a bit for each number
};

// Horowitz and Sahni's meeting in the middle, in time 2^(n/2).
class Halves {
 public:
  // The subsets nearest to `target` from below and from above; the same one if a side has none.
  std::pair<Subset, Subset> nearest(const Numbers& numbers, int64_t target);
  int64_t steps() const { return 12 * std::ssize(first_) + 12 * std::ssize(second_); }

 private:
  void list_sums(const Numbers& numbers, size_t begin, size_t end, std::vector<Subset>& sums);

  std::vector<Subset> first_, second_, merged_;
};

// Which numbers to choose for a sum near `target`. Karmarkar and Karp's differencing replaces the
// two largest numbers by their difference until `kept` remain, and these are split exactly.
std::vector<bool> difference(const Numbers& numbers, int64_t target, int kept, Halves& halves);

}  // namespace foldsched::loads
