// One machine's knapsack in the Lagrangian relaxation, with what each job's presence costs.
#pragma once

#include <span>

#include "loads/types.hpp"

namespace foldsched::loads {

class MachineTable {
 public:
  // The loss from insisting on what cannot be.
  static constexpr int64_t kImpossible = int64_t{1} << 60;

  struct Item {
    int job;
    int64_t size, profit;
    bool taken;
    // How much profit is lost by insisting on the job, and on its absence. Set by `probe`.
    int64_t with, without;
  };

  // The best profit of items with a load in `window`, which is widened if it needs a table longer
  // than `longest`: sizes are rounded, and only the upper or only the lower end is kept.
  // Profits are rounded up to 32 bits, of which vector units take twice as many at once. None if
  // no load fits.
  std::optional<int64_t> solve(std::span<Item> items, Window window, bool prefer_upper,
                               int64_t longest);
  // Follows `solve` on the same items.
  void probe(std::span<Item> items);
  int64_t cells() const { return cells_; }

 private:
  int32_t* row(size_t item) { return &completions_[item * length_]; }

  // Row k holds, for each load so far, the best profit to be had from item k on.
  std::vector<int32_t> completions_, beginnings_, next_;
  std::vector<std::pair<int64_t, int32_t>> rounded_;
  int shift_ = 0;
  int64_t length_ = 0, cells_ = 0;
  // Whether the last load of the table stands for all greater ones.
  bool open_ended_ = false;
};

}  // namespace foldsched::loads
