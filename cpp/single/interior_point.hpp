// The continuous relaxation of rejection, in floats.
#pragma once

#include <vector>

#include "core/stop.hpp"

namespace foldsched::single {

struct Variable {
  double duration, weight, slope, low, high;
};

// Minimises Σ slope · x + xᵀQx / 2 over low ≤ x ≤ high and Σ x = `sum`, where Q holds duration_i ·
// weight_j for i ≤ j. The variables come in Smith's order, which makes that convex, and each has
// low < high. A step of this primal-dual method takes linear time.
std::vector<double> minimise_shares(const std::vector<Variable>& variables, double sum,
                                    const Stop& stop);

}  // namespace foldsched::single
