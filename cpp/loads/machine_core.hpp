// The core of a knapsack: the items that its continuous relaxation leaves in doubt.
#pragma once

#include "loads/machine_table.hpp"

namespace foldsched::loads {

// Sets `taken` for all items on which every best choice agrees with the greedy one (Dembo and
// Hammer's test), and clears it for the others, whose places it lists in `core`. It sorts `items`,
// which is quick if their profits have changed little since the last time. Returns an upper bound
// on the best profit.
int64_t find_core(std::span<MachineTable::Item> items, Window window, std::vector<int>& core);

}  // namespace foldsched::loads
