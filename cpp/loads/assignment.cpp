#include "loads/assignment.hpp"

#include <cmath>
#include <limits>

namespace foldsched::loads {
namespace {

// The step shrinks geometrically between these. The rates then are within about 0.1% of the duals.
constexpr int kRounds = 300;
constexpr double kFirstStep = 0.5;
constexpr double kLastStep = 0.002;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Rates for the upper ends (sign 1) or the lower (-1).
Rates balance(const Assignment& problem, int sign, Effort& effort) {
  const size_t kinds = problem.sizes.size();
  std::vector<double> ends(kinds), weights(kinds), rates(kinds), best(kinds);
  for (size_t kind = 0; kind < kinds; ++kind) {
    ends[kind] =
        std::max<double>(sign > 0 ? problem.windows[kind].high : problem.windows[kind].low, 0.5);
    weights[kind] = 1;
  }
  // By type, since that is how the loop below reads them, and so that the least is the cheapest.
  std::vector<double> signed_sizes;
  for (size_t type = 0; type < problem.counts.size(); ++type) {
    for (const Numbers& sizes : problem.sizes) {
      signed_sizes.push_back(sizes[type] == kForbidden ? kInfinity : 1.0 * sign * sizes[type]);
    }
  }
  double hardest = -kInfinity;
  for (int round = 0; round < kRounds; ++round) {
    effort.spend(2 * kinds * problem.counts.size());
    double total = 0, cost = 0;
    for (size_t kind = 0; kind < kinds; ++kind) total += weights[kind] * problem.fleet[kind];
    for (size_t kind = 0; kind < kinds; ++kind) {
      weights[kind] *= problem.machines() / total;
      rates[kind] = sign * weights[kind] / ends[kind];
    }
    std::vector<double> loads(kinds);
    for (size_t type = 0; type < problem.counts.size(); ++type) {
      size_t cheapest = kinds;
      double least = kInfinity;
      for (size_t kind = 0; kind < kinds; ++kind) {
        const double price = std::abs(rates[kind]) * signed_sizes[type * kinds + kind];
        if (price < least) cheapest = kind, least = price;
      }
      if (cheapest == kinds) continue;
      loads[cheapest] += static_cast<double>(problem.sizes[cheapest][type]) * problem.counts[type];
      cost += least * problem.counts[type];
    }
    if (const double binding = cost / problem.machines() - sign; binding > hardest) {
      hardest = binding, best = rates;
    }
    const double step = kFirstStep * std::pow(kLastStep / kFirstStep, 1.0 * round / kRounds);
    for (size_t kind = 0; kind < kinds; ++kind) {
      if (problem.fleet[kind] == 0) continue;
      const double use = loads[kind] / (ends[kind] * problem.fleet[kind]);
      const double mean = sign * cost / problem.machines();
      weights[kind] *= std::exp(sign * step * std::clamp(use / (mean + 1e-9) - 1, -1.0, 1.0));
    }
  }
  return {best, -hardest};
}

}  // namespace

Assignment::Assignment(std::vector<Numbers> all_sizes, const Numbers& counts,
                       const std::vector<Window>& windows, const Numbers& machines)
    : sizes(std::move(all_sizes)), counts(counts), fleet(machines), windows(windows) {
  for (size_t type = 0; type < counts.size(); ++type)
    type_of.insert(type_of.end(), counts[type], type);
  for (size_t kind = 0; kind < machines.size(); ++kind) {
    kind_of.insert(kind_of.end(), machines[kind], kind);
    for (int64_t& size : sizes[kind]) {
      if (machines[kind] == 0 || size > windows[kind].high) size = kForbidden;
    }
  }
}

std::vector<std::pair<int, Configuration>> Assignment::schedule(
    const std::vector<int>& machine_of) const {
  std::vector<std::vector<int>> types(machines());
  for (int job = 0; job < jobs(); ++job) types[machine_of[job]].push_back(type_of[job]);
  std::vector<std::pair<int, Configuration>> result;
  for (int machine = 0; machine < machines(); ++machine) {
    result.emplace_back(kind_of[machine], gather(std::move(types[machine])));
  }
  return result;
}

Rates load_rates(const Assignment& problem, Effort& effort) {
  const auto upper = balance(problem, 1, effort);
  if (std::ranges::all_of(problem.windows, [](Window w) { return w.low == 0; })) return upper;
  const auto lower = balance(problem, -1, effort);
  return lower.slack < upper.slack ? lower : upper;
}

}  // namespace foldsched::loads
