// The integer points of a brick as the paths of a layered graph: its dynamic program.
#pragma once

#include <memory>
#include <utility>

#include "core/stop.hpp"
#include "nfold/types.hpp"

namespace foldsched::nfold {

// Each layer sets one variable, and a node stands for the sums of the local rows so far. Every arc
// lies on a path from node 0 to the last node.
struct Diagram {
  struct Arc {
    uint32_t to, label;
  };
  using Label = std::pair<uint32_t, int64_t>;  // A variable and its value.

  size_t nodes() const { return first.size() - 1; }
  std::span<const Arc> leaving(size_t node) const {
    return {arcs.data() + first[node], arcs.data() + first[node + 1]};
  }

  std::vector<Arc> arcs;
  std::vector<uint32_t> first = {0};
  std::vector<Label> labels;
  size_t tried = 0;  // Arcs that were made, dead ends included.
};

// The points x within `bounds` with `local` x within `sums`; null if that takes over `most` arcs.
// Layers follow `order`. There is at least one variable, and no row's terms add up to 2^60 in
// absolute value.
std::shared_ptr<Diagram> draw(const Matrix& local, Box sums, const Box& bounds,
                              const Numbers& order, size_t most, const Stop& stop);

}  // namespace foldsched::nfold
