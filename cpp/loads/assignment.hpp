// Single jobs on single unrelated machines, and the prices on machine time that guide both
// searches.
#pragma once

#include "core/stop.hpp"
#include "loads/types.hpp"

namespace foldsched::loads {

inline constexpr int64_t kForbidden = -1;

struct Assignment {
  // `sizes[k][t]` is the size of job type t on kind k, or `kForbidden`.
  Assignment(std::vector<Numbers> sizes, const Numbers& counts, const std::vector<Window>& windows,
             const Numbers& machines);

  int jobs() const { return type_of.size(); }
  int machines() const { return kind_of.size(); }
  int64_t size(int machine, int job) const { return sizes[kind_of[machine]][type_of[job]]; }
  Window window(int machine) const { return windows[kind_of[machine]]; }
  std::vector<std::pair<int, Configuration>> schedule(const std::vector<int>& machine_of) const;

  std::vector<Numbers> sizes;
  Numbers counts, fleet;
  std::vector<Window> windows;
  std::vector<int> type_of, kind_of;
};

// A rate for each kind's load, near the duals of the assignment LP. Rates are positive if the upper
// ends of the windows bind harder, and otherwise negative. On average a machine at that end of its
// window costs 1 or -1, and has `slack` of that to spare in the cheapest assignment.
struct Rates {
  std::vector<double> of_kind;
  double slack;
};

// By multiplicative weights.
Rates load_rates(const Assignment& problem, Effort& effort);

}  // namespace foldsched::loads
