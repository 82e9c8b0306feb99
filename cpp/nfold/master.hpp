// The configuration LP for thousands of different bricks, in floating point.
#pragma once

#include <tuple>

#include "nfold/brick.hpp"

namespace foldsched::nfold {

struct Mixture {
  // If the LP seems infeasible, `prices` are those that should prove it so.
  bool feasible;
  std::vector<double> prices;
  // A point for each brick, and a few (brick, copies, point) that take the place of some copies.
  Rows points;
  std::vector<std::tuple<size_t, double, Numbers>> others;
};

// Mixes `counts` copies of the bricks' points so that their A1 x add up to `sides`, or where
// `slacks` is 1 or -1, to less or to more. After `steps` it returns whatever it has.
//
// This is the simplex method with generalised upper bounds: each brick has a key point, and the
// basis has only one column for each linking row, however many bricks there are.
Mixture mix(const Bricks& bricks, const std::vector<double>& counts,
            const std::vector<double>& sides, const Numbers& slacks, int64_t steps,
            const Stop& stop);

}  // namespace foldsched::nfold
