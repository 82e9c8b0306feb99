// Graver bases by Hemmecke's project-and-lift.
#pragma once

#include <optional>

#include "core/stop.hpp"
#include "nfold/types.hpp"

namespace foldsched::nfold {

// One of each pair ±g of conformally minimal vectors in the lattice that `basis` generates.
// Row i of `basis` starts with i zeros and a positive number.
//
// There is no result if it takes more than `most` vectors. Throws std::overflow_error if an entry
// passes 2^48.
std::optional<Rows> graver(const Rows& basis, size_t most, const Stop& stop);

}  // namespace foldsched::nfold
