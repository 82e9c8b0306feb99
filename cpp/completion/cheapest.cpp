#include "completion/cheapest.hpp"

#include "completion/envelope.hpp"

namespace foldsched::completion {

Cheapest cheapest_jobs(const Numbers& times, const Numbers& weights, const Numbers& prices,
                       Effort& effort) {
  const Problem problem(Numbers(times.size(), 1), weights, {times}, {Numbers(times.size())}, {1},
                        1);
  Envelopes envelopes;
  envelopes.compute(problem, problem.kinds[0], prices, Envelopes::kMostLines, effort);
  return {envelopes.cheapest_jobs(problem, problem.kinds[0], prices),
          Envelopes::kStepsPerLine * static_cast<int64_t>(envelopes.size())};
}

}  // namespace foldsched::completion
