// The cheapest configuration of one machine, for callers that keep the prices themselves.
#pragma once

#include "completion/problem.hpp"
#include "core/stop.hpp"

namespace foldsched::completion {

struct Cheapest {
  std::vector<int> jobs;
  // The steps that finding them took.
  int64_t steps;
};

// The jobs whose weighted completion time, less their prices, is least. Times and weights are
// positive. The total time times the total weight, and the sum of the prices' sizes, must be below
// 2^57. Throws `TooLarge` if the envelopes pass their cap.
Cheapest cheapest_jobs(const Numbers& times, const Numbers& weights, const Numbers& prices,
                       Effort& effort);

}  // namespace foldsched::completion
