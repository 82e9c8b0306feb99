// What the kernels for load windows share. Callers keep every total load below 2^60.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace foldsched::loads {

using Numbers = std::vector<int64_t>;

// Pairs of a job type and how many of it.
using Configuration = std::vector<std::pair<int, int64_t>>;

// A machine's load must lie between `low` and `high`.
struct Window {
  int64_t low;
  int64_t high;

  int64_t violation(int64_t load) const { return std::max({low - load, load - high, int64_t{0}}); }
};

// What an exact search found: the kind and configuration of each busy machine, or else whether it
// got to the end and so showed that there is no schedule.
struct Outcome {
  std::optional<std::vector<std::pair<int, Configuration>>> machines;
  bool complete;
};

// The configuration of a machine that runs one job for each entry of `types`.
inline Configuration gather(std::vector<int> types) {
  std::ranges::sort(types);
  Configuration configuration;
  for (int type : types) {
    if (configuration.empty() || configuration.back().first != type) {
      configuration.emplace_back(type, 0);
    }
    ++configuration.back().second;
  }
  return configuration;
}

// Calls `visit` with parts whose subsets add up to every number from 0 to `count`.
template <class Visit>
void for_binary_parts(int64_t count, Visit visit) {
  for (int64_t part = 1; count > 0; count -= part, part *= 2) visit(std::min(part, count));
}

}  // namespace foldsched::loads
