// The factor of a flow's covariance in linear time, where all machines share Smith's order.
#pragma once

#include <vector>

#include "completion/flow.hpp"

namespace foldsched::completion {

// The later rows depend on the earlier ones only through how many machines wait at each node. So a
// Kalman filter with those numbers as its state, which observes one row after another, factors the
// covariance without forming it. Each node that is waited at holds a cell of the state.
class Kalman {
 public:
  // The machines in cell `from` go on to `take` with this `chance`, and otherwise to `skip`.
  struct Fork {
    int from, take, skip;
    double chance, variance;
  };

  // Only plans the filter.
  Kalman(const Problem& problem, const Flow& flow, const Rows& row_of, Effort& effort);

  // The steps that `factor` takes; unlimited if its tables would be too large.
  int64_t work() const;
  // These do what `Cholesky` does.
  void factor(double ridge, Effort& effort);
  void whiten(double* x) const;
  void solve(double* x) const;

 private:
  // A row is observed after the forks up to `forks_end`, during which only `cells` are in use.
  struct Observation {
    int row, cells;
    size_t forks_end;
    size_t gains_begin = 0;
    double deviation = 0;

    int64_t work(size_t forks_begin) const;
  };

  std::vector<Fork> forks_;
  std::vector<Observation> observations_;
  int cells_;
  // How far each observation moves the estimate of each cell, for one deviation of surprise.
  Reals gains_;
};

}  // namespace foldsched::completion
