// Better schedules by sharing out the jobs of a few machines afresh.
#pragma once

#include "completion/problem.hpp"
#include "core/stop.hpp"

namespace foldsched::completion {

// While the effort lasts: picks up to `most` machines that share Smith's order, sweeps their jobs
// under the types' `prices`, and keeps the result unless it is worse. Ends early at a cost of
// `lower`. Throws `TooLarge` if the envelopes pass their cap.
Assignment regroup(const Problem& problem, const Numbers& prices, Assignment assignment,
                   int64_t lower, int most, uint64_t seed, Effort& effort);

}  // namespace foldsched::completion
