// Local search on uniform machines: split the jobs of two machines anew, again and again.
#pragma once

#include "core/stop.hpp"
#include "loads/types.hpp"

namespace foldsched::loads {

// The schedule nearest to its windows that was seen, starting from `machines`.
std::vector<Configuration> rebalance(const Numbers& sizes,
                                     const std::vector<Configuration>& machines,
                                     const std::vector<Window>& windows, uint64_t seed,
                                     int64_t steps, const Stop& stop);

}  // namespace foldsched::loads
