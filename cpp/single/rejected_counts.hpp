// Rejection with few distinct durations (Mnich and Wiese, Theorem 4).
#pragma once

#include <vector>

#include "core/stop.hpp"

namespace foldsched::single {

// Rejecting the job changes the cost by `change`, plus `weight` times the time rejected before it.
template <class N>
struct Candidate {
  int duration;  // An index into the distinct durations.
  N weight, change;
};

// The cheapest set of `least` to `most` of the candidates, which come in Smith's order. The table
// has a cell for each vector that counts the rejected jobs by duration. It runs forwards, where a
// cell needs no guess of the final vector, so one pass serves all guesses.
template <class N>
std::vector<int> reject_by_counts(const std::vector<Candidate<N>>& candidates,
                                  const std::vector<N>& durations, int least, int most,
                                  const Stop& stop);

}  // namespace foldsched::single
