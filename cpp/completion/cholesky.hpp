// Cholesky's factor of a covariance matrix, for Newton steps and for Gaussian densities.
#pragma once

#include <vector>

#include "core/stop.hpp"

namespace foldsched::completion {

using Reals = std::vector<double>;

// The lower triangular C with C Cᵀ = covariance + ridge · I.
class Cholesky {
 public:
  // `covariance` has `size` rows of `size` entries, of which the lower triangle is read.
  Cholesky(Reals covariance, size_t size, double ridge, Effort& effort);

  // Turns x into C⁻¹ x, whose covariance is the identity.
  void whiten(double* x) const;
  // Turns x into (C Cᵀ)⁻¹ x.
  void solve(double* x) const;

 private:
  Reals factor_;
  size_t size_;
};

}  // namespace foldsched::completion
