// A first schedule: fill one machine at a time by subset sum.
#pragma once

#include "core/stop.hpp"
#include "loads/types.hpp"

namespace foldsched::loads {

// One configuration for each window, with all jobs placed. Loads may miss their windows.
// Sizes fall from type to type, and the windows come largest first.
std::vector<Configuration> fill(const Numbers& sizes, Numbers counts,
                                const std::vector<Window>& windows, int64_t steps,
                                const Stop& stop);

}  // namespace foldsched::loads
