#include "completion/root.hpp"

#include "completion/slots.hpp"

namespace foldsched::completion {
namespace {

// Larger networks make a Newton step slower than the extra warmth is worth.
constexpr int kMostRootNodes = 1 << 18;
// Cooling ends once the bound can gain less than this share of the gap.
constexpr double kWorthCooling = 0.02;

}  // namespace

RootAscent::RootAscent(const Problem& problem, const Priced& rough, int64_t upper)
    : problem_(problem),
      ascent_(problem, problem.type_of, problem.job_prices(rough.prices),
              static_cast<double>(upper - rough.bound) / problem.jobs()) {}

bool RootAscent::advance(int64_t upper, Effort& effort) {
  const Arcs arcs = [&](const Numbers& prices, int64_t gap) {
    return network_within(problem_, prices, gap, kMostRootNodes, effort);
  };
  do {
    ascent_.step(arcs, effort);
    if (ascent_.bound() > upper - problem_.unit) return false;
  } while (!ascent_.settled() && !effort.exhausted());
  if (!ascent_.settled()) return true;
  const double gain = ascent_.flow().expected - static_cast<double>(ascent_.bound());
  return !ascent_.frozen() && gain > kWorthCooling * static_cast<double>(upper - ascent_.bound());
}

Assignment RootAscent::rounded(Effort& effort) const {
  return round_flow(problem_, ascent_.flow(), effort);
}

}  // namespace foldsched::completion
