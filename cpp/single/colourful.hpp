// The best schedule whose jobs all differ in colour (Mnich and Wiese, Lemmas 5 and 8).
#pragma once

#include <optional>

#include "core/stop.hpp"
#include "single/problem.hpp"

namespace foldsched::single {

struct Colourful {
  std::optional<Order> order;  // None if no colourful schedule reaches the floor.
  bool complete;               // False if the table would have passed `most_cells`.
};

// Colours are below `problem.most`, and each required job has one to itself.
template <class N>
Colourful best_colourful(const Problem<N>& problem, const std::vector<int>& colours, N floor,
                         int64_t most_cells, const Stop& stop);

}  // namespace foldsched::single
