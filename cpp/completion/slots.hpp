// Where and when jobs run in a flow: what is rounded to a schedule, and what is branched on.
#pragma once

#include <compare>
#include <vector>

#include "completion/flow.hpp"

namespace foldsched::completion {

// A kind of machine and a finishing time. The jobs of a type are alike, so they can be taken to
// fill their slots in rising order.
struct Slot {
  int kind;
  int64_t finish;
  auto operator<=>(const Slot&) const = default;
};

struct SlotUse {
  Slot slot;
  double jobs;
};

// For each type, the slots that the flow uses, in rising order.
std::vector<std::vector<SlotUse>> slot_uses(const Problem& problem, const Flow& flow);

// Starts the jobs in the order of their slots' starts, each on the first free machine of its slot's
// kind. If some schedule has exactly these slots, this one is no worse. A kind of -1 places no job.
Assignment schedule_slots(const Problem& problem, const std::vector<Slot>& slots);

// The schedule of each job's median slot, improved by local search.
Assignment round_flow(const Problem& problem, const Flow& flow, Effort& effort);

}  // namespace foldsched::completion
