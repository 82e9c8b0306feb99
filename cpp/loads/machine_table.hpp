// One machine's knapsack in the Lagrangian relaxation, with what each job's presence costs.
#pragma once

#include "loads/types.hpp"

namespace foldsched::loads {

class MachineTable {
 public:
  static constexpr int64_t kImpossible = -(int64_t{1} << 60);

  struct Item {
    int job;
    int64_t size, profit;
    bool taken;
    // How much profit is lost by insisting on the job, and on its absence. Set by `probe`.
    int64_t with, without;
  };

  // The best profit of items with a load in `window`, which is widened if it needs a table longer
  // than `longest`: sizes are rounded, and only the upper or only the lower end is kept.
  // Below `kImpossible` / 2 if no load fits.
  int64_t solve(std::vector<Item>& items, Window window, bool prefer_upper, int64_t longest);
  // Follows `solve` on the same items.
  void probe(std::vector<Item>& items);
  int64_t cells() const { return cells_; }

 private:
  int64_t* row(size_t item) { return &completions_[item * length_]; }

  // Row k holds, for each load so far, the best profit to be had from item k on.
  Numbers completions_, beginnings_, next_, sizes_;
  int64_t length_ = 0, cells_ = 0;
  // Whether the last load of the table stands for all greater ones.
  bool open_ended_ = false;
};

}  // namespace foldsched::loads
