// Which job to branch on, and where.
#pragma once

#include <optional>
#include <vector>

#include "completion/slots.hpp"

namespace foldsched::completion {

// The slots that are left to a job.
struct Window {
  Slot first, last;
};

// Either the job and the earlier ones of its type have a slot up to `slot`, or the job and the
// later ones have a slot past it.
struct Split {
  int job;
  Slot slot;
  bool early_first;
};

// The split that should raise the bound most on both sides. Whatever the flow, both sides narrow a
// window, and there is no split only if each job has one slot left.
std::optional<Split> choose_split(const Problem& problem, const Flow& flow, const Rows& row_of,
                                  const std::vector<Window>& windows, Effort& effort);

}  // namespace foldsched::completion
