#include "single/pricing.hpp"

#include <cmath>

#include "single/wide.hpp"

namespace foldsched::single {
namespace {

constexpr int64_t kStepsPerPoint = 15;
// The newest answer's share in the averages. It shrinks with the stride, to average over longer.
constexpr double kLargestShare = 0.1, kSmallestShare = 0.01;
// The stride is a multiple of the one that would reach the target on a plane.
constexpr double kFirstStride = 0.1, kLongestStride = 2, kShortestStride = 1e-4;
constexpr int kFailuresBeforeShortening = 12;

// What the jobs would do under one tariff, or an average of that.
struct Demand {
  double bound;
  std::vector<double> excess;  // For each slot, the time asked for beyond its length.
  std::vector<double> shares, ends;
};

Demand demand_under(const Problem<double>& problem, const Tariff<double>& tariff, Effort& effort) {
  const size_t count = problem.jobs.size();
  Demand demand{tariff.paid.back(), std::vector<double>(tariff.times.size()),
                std::vector<double>(count), std::vector<double>(count)};
  Sweep<double> sweep(tariff, problem.preemptive);
  std::vector<double> nets(count);
  for (size_t j = 0; j < count; ++j) {
    const Peak<double> best = peak(sweep, problem.jobs[j]);
    nets[j] = best.net, demand.ends[j] = best.end;
    effort.spend(kStepsPerPoint * (best.points + 4));
  }
  for (const int j : best_jobs(problem, nets)) {
    demand.bound += nets[j], demand.shares[j] = 1;
    sweep.start(problem.jobs[j]);
    while (sweep.end() < demand.ends[j] && sweep.advance()) effort.spend(kStepsPerPoint);
    sweep.for_held([&](int slot, double amount) { demand.excess[slot] += amount; });
  }
  for (int slot = 0; slot < tariff.last(); ++slot) demand.excess[slot] -= tariff.length(slot);
  effort.spend(kStepsPerPoint * tariff.last());
  return demand;
}

void blend(std::vector<double>& average, const std::vector<double>& newest, double share) {
  for (size_t i = 0; i < average.size(); ++i) average[i] += share * (newest[i] - average[i]);
}

Order likeliest_order(const Problem<double>& problem, Demand average) {
  for (double& share : average.shares) share -= 0.5;
  Order order = best_jobs(problem, average.shares);
  std::ranges::sort(order, {}, [&](int j) { return std::pair(average.ends[j], j); });
  return order;
}

}  // namespace

Pricing lower_tariff(const Problem<double>& problem, const Tariff<double>& start, double target,
                     int64_t steps, const Stop& stop) {
  Effort effort(stop, steps);
  std::vector<double> best = start.prices;
  Demand average = demand_under(problem, start, effort);
  double stride = kFirstStride;
  for (int failures = 0; !effort.exhausted() && stride > kShortestStride;) {
    double norm = 0;
    for (int slot = 0; slot < start.last(); ++slot) {
      const double excess = average.excess[slot];
      if (excess > 0 || best[slot] > 0) norm += excess * excess / start.length(slot);
    }
    const double pace = stride * (average.bound - target) / norm;
    if (!(pace > 0) || !std::isfinite(pace)) break;
    std::vector<double> prices = best;
    for (int slot = 0; slot < start.last(); ++slot) {
      prices[slot] = std::max(0.0, best[slot] + pace * average.excess[slot] / start.length(slot));
    }
    const Demand newest = demand_under(problem, {start.times, prices}, effort);
    const double share = std::clamp(stride, kSmallestShare, kLargestShare);
    blend(average.excess, newest.excess, share);
    blend(average.shares, newest.shares, share);
    blend(average.ends, newest.ends, share);
    if (newest.bound < average.bound) {
      average.bound = newest.bound, best = std::move(prices), failures = 0;
      stride = std::min(kLongestStride, 1.1 * stride);
    } else if (++failures % kFailuresBeforeShortening == 0) {
      stride *= 0.66;
    }
  }
  best.pop_back();
  return {best, likeliest_order(problem, average)};
}

template <class N>
N tariff_bound(const Problem<N>& problem, const Tariff<N>& tariff, const Stop& stop) {
  Effort effort(stop, kUnlimited);
  Sweep<N> sweep(tariff, problem.preemptive);
  std::vector<N> nets;
  for (const Job<N>& job : problem.jobs) {
    const Peak<N> best = peak(sweep, job);
    effort.spend(kStepsPerPoint * best.points * steps_for(best.net));
    nets.push_back(best.net);
  }
  N bound = tariff.paid.back();
  for (const int j : best_jobs(problem, nets)) bound += nets[j];
  return bound;
}

template Narrow tariff_bound(const Problem<Narrow>&, const Tariff<Narrow>&, const Stop&);
template Wide tariff_bound(const Problem<Wide>&, const Tariff<Wide>&, const Stop&);

}  // namespace foldsched::single
