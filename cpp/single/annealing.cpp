#include "single/annealing.hpp"

#include <bit>
#include <cmath>

#include "core/random.hpp"

namespace foldsched::single {
namespace {

// Older gaps are forgotten, which only undervalues an order and keeps timelines cheap to copy.
constexpr size_t kGapsKept = 4;
constexpr int64_t kStepsPerJob = 12, kStepsPerMove = 100;
// The temperature falls by a factor from stage to stage, and is 0 in the last.
constexpr int kStages = 16;
constexpr double kCooling = 0.75;

class Annealer {
 public:
  Annealer(const Problem<double>& problem, const Order& order, uint64_t seed)
      : problem_(problem), random_(seed), places_(1) {
    std::vector<bool> runs(problem.jobs.size());
    for (const int j : order) runs[j] = true;
    for (int j = 0; j < std::ssize(runs); ++j) {
      if (!runs[j]) left_out_.push_back(j);
    }
    stretch_ = order;
    commit();
  }

  void attempt(double temperature, Effort& effort) {
    effort.spend(kStepsPerMove);
    added_ = dropped_ = -1;
    if (!(random_.one_in(2) ? reorder() : reselect())) return;
    const double chance = (random_.below(1 << 20) + 1.0) / (1 << 20);
    if (change(effort) < temperature * std::log(chance)) return;
    if (added_ >= 0) {
      std::swap(left_out_[added_], left_out_.back());
      left_out_.pop_back();
    }
    if (dropped_ >= 0) left_out_.push_back(dropped_);
    effort.spend(kStepsPerJob * commit());
  }

  Order order() const {
    Order jobs;
    for (int at = 1; at <= length(); ++at) jobs.push_back(places_[at].job);
    return jobs;
  }

 private:
  // A job with its gain and the timeline after it. Place 0 is the empty schedule.
  struct Place {
    int job = -1;
    double gain = 0;
    Timeline<double> free;
  };

  int length() const { return std::ssize(places_) - 1; }

  // A place from 1 on, whose distance from `place` is as likely of one magnitude as of another.
  int near(int place) {
    const int reach = 2 << random_.below(std::bit_width(static_cast<unsigned>(length())));
    return std::clamp<int>(place - reach + random_.below(2 * reach + 1), 1, length());
  }

  void take_stretch(int from, int to) {
    from_ = from, to_ = to;
    stretch_.clear();
    for (int at = from; at < to; ++at) stretch_.push_back(places_[at].job);
  }

  bool reorder() {
    if (length() < 2) return false;
    const int one = 1 + random_.below(length()), other = near(one);
    if (one == other) return false;
    take_stretch(std::min(one, other), std::max(one, other) + 1);
    if (random_.one_in(3)) {
      std::swap(stretch_.front(), stretch_.back());
    } else {
      std::ranges::rotate(stretch_, one < other ? stretch_.begin() + 1 : stretch_.end() - 1);
    }
    return true;
  }

  bool reselect() {
    const bool adds = !left_out_.empty() && !random_.one_in(8);
    const bool drops = length() > 0 && (!adds || length() == problem_.most || random_.one_in(2));
    const int count = length() + adds - drops;
    if ((!adds && !drops) || count < problem_.least || count > problem_.most) return false;
    int place = 1 + random_.below(length() + adds);
    if (adds) {
      added_ = random_.below(std::ssize(left_out_));
      const auto end_of = [](const Place& earlier) { return earlier.free.end; };
      const double release = problem_.jobs[left_out_[added_]].release;
      const int first = std::ranges::upper_bound(places_, release, {}, end_of) - places_.begin();
      if (length() > 0 && !random_.one_in(3)) place = first + std::abs(near(first) - first) / 2;
      place = std::min(place, length() + 1);
    }
    const int victim = !drops ? place : adds ? near(place) : place;
    take_stretch(std::min(place, victim), std::max(place, victim + drops));
    if (drops) {
      dropped_ = places_[victim].job;
      if (problem_.jobs[dropped_].required) return false;
      std::erase(stretch_, dropped_);
    }
    if (adds)
      stretch_.insert(place <= victim ? stretch_.begin() : stretch_.end(), left_out_[added_]);
    return true;
  }

  double run(int job) {
    free_.append(problem_.jobs[job], problem_.preemptive);
    if (free_.gaps.size() > kGapsKept) free_.gaps.erase(free_.gaps.begin());
    return problem_.jobs[job].gain(free_.end);
  }

  // What it gains to put the stretch in place of the jobs from `from_` until `to_`.
  double change(Effort& effort) {
    double sum = 0;
    free_ = places_[from_ - 1].free;
    for (const int job : stretch_) sum += run(job);
    int at = from_;
    for (; at < to_; ++at) sum -= places_[at].gain;
    for (; at <= length() && free_ != places_[at - 1].free; ++at) {
      sum += run(places_[at].job) - places_[at].gain;
    }
    effort.spend(kStepsPerJob * (at - from_));
    return sum;
  }

  // Returns how many places it touched.
  int commit() {
    const int end = from_ + std::ssize(stretch_);
    if (end > to_) places_.insert(places_.begin() + to_, end - to_, Place());
    if (end < to_) places_.erase(places_.begin() + end, places_.begin() + to_);
    free_ = places_[from_ - 1].free;
    int at = from_;
    for (; at <= length(); ++at) {
      Place& place = places_[at];
      if (at < end) place.job = stretch_[at - from_];
      place.gain = run(place.job);
      if (at >= end && place.free == free_) break;
      place.free = free_;
    }
    return at - from_ + (end == to_ ? 0 : length() / 4);
  }

  const Problem<double>& problem_;
  Random random_;
  std::vector<Place> places_;
  Order left_out_;
  Timeline<double> free_;
  // The move at hand. `added_` is an index into `left_out_`, and `dropped_` a job.
  Order stretch_;
  int from_ = 1, to_ = 1, added_ = -1, dropped_ = -1;
};

}  // namespace

Order anneal(const Problem<double>& problem, Order order, double temperature, uint64_t seed,
             int64_t steps, const Stop& stop) {
  Annealer annealer(problem, order, seed);
  for (int stage = 1; stage <= kStages; ++stage) {
    Effort effort(stop, steps / kStages);
    while (!effort.exhausted()) annealer.attempt(stage < kStages ? temperature : 0, effort);
    temperature *= kCooling;
  }
  return annealer.order();
}

}  // namespace foldsched::single
