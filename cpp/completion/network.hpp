// The arcs of the pricing dynamic program that lie within a gap of the cheapest configuration.
#pragma once

#include <functional>
#include <vector>

#include "completion/envelope.hpp"

namespace foldsched::completion {

// The node at which all paths end, and the absence of a node.
inline constexpr int kEnd = 0, kNone = -1;

// A decision diagram for each kind, whose paths from the root to the end are its configurations.
struct Network {
  // A machine either takes `job`, which then finishes at `finish`, or skips it. Both arcs lead to
  // lower numbers; `skip` may be `kNone`.
  struct Node {
    int64_t finish;
    int job;
    int kind;
    int skip;
    int take;

    int64_t cost(const Problem& problem) const {
      return problem.cost(problem.kinds[kind], job, finish);
    }
  };

  int size() const { return static_cast<int>(nodes.size()); }
  // Whether every kind has a configuration.
  bool feasible() const;

  // The nodes of one kind are consecutive.
  std::vector<Node> nodes{Node{}};
  std::vector<int> roots;
  // No schedule that uses only the network from which this one was cut costs less.
  int64_t bound = 0;
};

// The arcs on paths whose reduced cost, under the jobs' `prices`, is within `gap` of their kind's
// least. Throws `TooLarge` if that takes more than `most_nodes`. With `bands`, one for each kind,
// paths that leave them may be missed, and then the network's bound need not hold.
Network network_within(const Problem& problem, const Numbers& prices, int64_t gap, int most_nodes,
                       Effort& effort, const std::vector<Band>& bands = {});

// The same out of a feasible `network`.
Network part_within(const Problem& problem, const Network& network, const Numbers& prices,
                    int64_t gap, Effort& effort);

// Sets the arcs that `edit` removes to `kNone`, and drops what then lies on no path.
Network edited(Network network, const std::function<void(Network::Node&)>& edit);

}  // namespace foldsched::completion
