#include "completion/slots.hpp"

#include <algorithm>
#include <numeric>

#include "completion/local_search.hpp"

namespace foldsched::completion {
namespace {

// Less flow than this is an effect of the smoothing.
constexpr double kLeastUse = 1e-4;

}  // namespace

std::vector<std::vector<SlotUse>> slot_uses(const Problem& problem, const Flow& flow) {
  std::vector<std::vector<SlotUse>> uses(problem.types);
  for (int v = 1; v < flow.network.size(); ++v) {
    const Network::Node& node = flow.network.nodes[v];
    if (flow.taken(v) < kLeastUse) continue;
    uses[problem.type_of[node.job]].push_back({{node.kind, node.finish}, flow.taken(v)});
  }
  for (auto& of_type : uses) std::ranges::stable_sort(of_type, {}, &SlotUse::slot);
  return uses;
}

Assignment schedule_slots(const Problem& problem, const std::vector<Slot>& slots) {
  std::vector<std::pair<int64_t, int>> starts;
  for (int job = 0; job < problem.jobs(); ++job) {
    const auto [kind, finish] = slots[job];
    if (kind >= 0) starts.emplace_back(finish - problem.kinds[kind].times[job], job);
  }
  std::ranges::sort(starts);
  Assignment assignment(problem.jobs(), -1);
  Numbers loads(problem.machines());
  for (const auto& [start, job] : starts) {
    const Kind& kind = problem.kinds[slots[job].kind];
    const auto first = loads.begin() + kind.first_machine;
    const auto free = std::min_element(first, first + kind.count);
    *free += kind.times[job];
    assignment[job] = static_cast<int>(free - loads.begin());
  }
  return assignment;
}

Assignment round_flow(const Problem& problem, const Flow& flow, Effort& effort) {
  std::vector<Slot> slots(problem.jobs(), {-1, 0});
  const auto uses = slot_uses(problem, flow);
  for (int job = 0; job < problem.jobs();) {
    const int type = problem.type_of[job];
    const auto of_this_type = [&] { return job < problem.jobs() && problem.type_of[job] == type; };
    double waiting = 0.5;
    for (const SlotUse& use : uses[type]) {
      for (waiting += use.jobs; waiting >= 1 && of_this_type(); --waiting) slots[job++] = use.slot;
    }
    while (of_this_type()) ++job;
  }
  return improve(problem, schedule_slots(problem, slots), 0, 0, effort);
}

}  // namespace foldsched::completion
