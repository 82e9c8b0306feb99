// Local search for timed jobs, in floats.
#pragma once

#include "core/stop.hpp"
#include "single/problem.hpp"

namespace foldsched::single {

// Moves, swaps, adds and drops jobs within the limits. It accepts losses of about `temperature`
// at first and none in the end, and so may return a worse order than it was given.
Order anneal(const Problem<double>& problem, Order order, double temperature, uint64_t seed,
             int64_t steps, const Stop& stop);

}  // namespace foldsched::single
