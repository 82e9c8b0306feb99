// Jobs with releases whose gain falls with their finishing time, and the machine that runs them.
// `N` is an exact integer type, or double for the heuristics; times are whole numbers even then.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace foldsched::single {

// Jobs by falling priority. Each takes the earliest time that those before it leave.
using Order = std::vector<int>;

template <class N>
struct Job {
  N duration, release;
  // The job gains gains[i] by deadlines[i], and the one further entry of `gains` after the last.
  std::vector<N> deadlines, gains;
  // It loses `weight` for each unit of time past `due`.
  N weight, due;
  bool required;
  // A job that is at least as good in every place, and so is taken first; or -1.
  int twin;

  N gain(const N& end) const {
    const N& step = gains[std::ranges::lower_bound(deadlines, end) - deadlines.begin()];
    return end > due ? step - weight * (end - due) : step;
  }
};

template <class N>
struct Problem {
  std::vector<Job<N>> jobs;
  int least, most;  // Limits on the number of jobs that run.
  bool preemptive;
};

template <class N>
struct Gap {
  N from, to;
  bool operator==(const Gap&) const = default;
};

// The time that is still free: all from `end` on and, with preemption, the gaps before it.
template <class N>
struct Timeline {
  N end{};
  std::vector<Gap<N>> gaps;

  bool operator==(const Timeline&) const = default;

  // Runs `job` after all others in priority. It has finished by the new `end`.
  void append(const Job<N>& job, bool preemptive) {
    if (job.release > end) {
      if (preemptive) gaps.push_back({end, job.release});
      end = job.release;
    }
    N left = job.duration;
    size_t at = gaps.size();
    while (at > 0 && gaps[at - 1].to > job.release) --at;
    while (at < gaps.size() && left > 0) {
      if (gaps[at].from < job.release) {
        gaps.insert(gaps.begin() + at, {gaps[at].from, job.release});
        gaps[++at].from = job.release;
      }
      const N used = std::min<N>(left, gaps[at].to - gaps[at].from);
      left -= used;
      gaps[at].from += used;
      if (gaps[at].from == gaps[at].to) gaps.erase(gaps.begin() + at);
    }
    end += left;
  }

  void forget_before(const N& time) {
    std::erase_if(gaps, [&](const Gap<N>& gap) { return gap.to <= time; });
    if (!gaps.empty() && gaps[0].from < time) gaps[0].from = time;
    if (end < time) end = time;
  }

  // Whether any further jobs end no later here than on `other`: from every moment on, this
  // timeline has as much free time.
  bool covers(const Timeline& other) const {
    if (end > other.end) return false;
    N needed{};
    for (auto theirs = other.gaps.rbegin(); theirs != other.gaps.rend(); ++theirs) {
      needed += theirs->to - theirs->from;
      N free = other.end - std::max(end, theirs->from);
      for (auto own = gaps.rbegin(); own != gaps.rend() && own->to > theirs->from; ++own) {
        free += own->to - std::max(own->from, theirs->from);
      }
      if (free < needed) return false;
    }
    return true;
  }
};

}  // namespace foldsched::single
