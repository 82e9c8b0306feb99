// The knapsack oracle: the dearest loads within a window, under prices of either sign.
#pragma once

#include "core/stop.hpp"
#include "loads/types.hpp"

namespace foldsched::loads {

// Callers keep the sum of |price| over any choice that fits below 2^60.
struct Knapsack {
  Numbers sizes;
  Numbers prices;
  Numbers counts;
  Window window;
};

// The dearest choice; none if no load lies in the window. A negative count allows taking that
// many jobs away, as long as the load stays above -`depth`.
std::optional<Configuration> dearest_by_table(const Knapsack& knapsack, int64_t depth,
                                              const Stop& stop);

struct Listing {
  std::vector<Configuration> configurations;
  bool complete;
  int64_t steps;
};

// By branch and bound, for sizes too large for a table: all choices priced at `floor` or more, or
// with `most` = 0 just the dearest. It gives up after `steps`, or after listing `most` choices.
Listing list_by_branching(const Knapsack& knapsack, int64_t floor, size_t most, int64_t steps,
                          const Stop& stop);

}  // namespace foldsched::loads
