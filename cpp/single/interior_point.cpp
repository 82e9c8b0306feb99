#include "single/interior_point.hpp"

#include <cmath>
#include <numeric>

namespace foldsched::single {
namespace {

using Vector = std::vector<double>;

constexpr int kMostSteps = 120;
// Where doubles give out: the barrier's last weight, as a share of its first.
constexpr double kLastBarrier = 1e-22;
constexpr double kShareOfWayToBoundary = 0.995;

// Q plus a diagonal, factorised. Eliminating variables only takes a multiple of each later weight
// off its duration, so one running number stands for all the fill-in.
class Factors {
 public:
  Factors(const std::vector<Variable>& variables, Vector diagonal)
      : variables_(variables), pivots_(std::move(diagonal)), durations_(pivots_.size()) {
    double fill = 0;
    for (size_t i = 0; i < pivots_.size(); ++i) {
      durations_[i] = std::max(0.0, variables[i].duration - fill * variables[i].weight);
      pivots_[i] += durations_[i] * variables[i].weight;
      if (variables[i].weight > 0) fill += durations_[i] * durations_[i] / pivots_[i];
    }
  }

  Vector solve(Vector x) const {
    double earlier = 0, later = 0;
    for (size_t i = 0; i < x.size(); ++i) {
      x[i] -= variables_[i].weight * earlier;
      earlier += durations_[i] * x[i] / pivots_[i];
    }
    for (size_t i = x.size(); i-- > 0;) {
      x[i] = (x[i] - durations_[i] * later) / pivots_[i];
      later += variables_[i].weight * x[i];
    }
    return x;
  }

 private:
  const std::vector<Variable>& variables_;
  Vector pivots_, durations_;
};

Vector gradient(const std::vector<Variable>& variables, const Vector& x) {
  Vector slopes(x.size());
  double time = 0, weight = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    slopes[i] = variables[i].slope + variables[i].weight * time;
    time += variables[i].duration * x[i];
  }
  for (size_t i = x.size(); i-- > 0;) {
    weight += variables[i].weight * x[i];
    slopes[i] += variables[i].duration * weight;
  }
  return slopes;
}

double sum_of(const Vector& x) { return std::accumulate(x.begin(), x.end(), 0.0); }

// One bound of one variable: the distance to it and its multiplier.
struct Side {
  double room, price;

  double price_change(double room_change, double barrier) const {
    return (barrier - price * room_change) / room - price;
  }
  // The longest share of a step, up to `share`, that keeps both positive.
  double allow(double share, double room_change, double barrier) const {
    const double fall = std::max(-room_change / room, -price_change(room_change, barrier) / price);
    return fall * share > kShareOfWayToBoundary ? kShareOfWayToBoundary / fall : share;
  }
  void step(double share, double room_change, double barrier) {
    price += share * price_change(room_change, barrier);
    room += share * room_change;
  }
};

}  // namespace

Vector minimise_shares(const std::vector<Variable>& variables, double sum, const Stop& stop) {
  const size_t size = variables.size();
  Vector x(size), diagonal(size);
  for (size_t i = 0; i < size; ++i) x[i] = (variables[i].low + variables[i].high) / 2;
  double first = 1e-30;
  for (size_t i = 0; const double slope : gradient(variables, x)) {
    first = std::max(first, (std::abs(slope) + 1) * (variables[i].high - variables[i].low));
    ++i;
  }
  std::vector<Side> lows, highs;
  for (const Variable& variable : variables) {
    const double room = (variable.high - variable.low) / 2;
    lows.push_back({room, first / room}), highs.push_back({room, first / room});
  }

  double multiplier = 0, share = 1, mean = first;
  for (int turn = 0; turn < kMostSteps && mean > kLastBarrier * first; ++turn) {
    stop.poll();
    // A short step shows that the point is off centre, so the next one aims less far.
    const double barrier = mean * std::max(0.05, (1 - share) * (1 - share));
    Vector pull = gradient(variables, x);
    for (size_t i = 0; i < size; ++i) {
      diagonal[i] = lows[i].price / lows[i].room + highs[i].price / highs[i].room;
      pull[i] = multiplier - pull[i] + barrier / lows[i].room - barrier / highs[i].room;
    }
    const Factors factors(variables, diagonal);
    Vector change = factors.solve(pull);
    const Vector response = factors.solve(Vector(size, 1));
    const double rise = (sum - sum_of(x) - sum_of(change)) / sum_of(response);
    if (!std::isfinite(rise)) break;
    share = 1;
    for (size_t i = 0; i < size; ++i) {
      change[i] += rise * response[i];
      share = highs[i].allow(lows[i].allow(share, change[i], barrier), -change[i], barrier);
    }
    multiplier += share * rise, mean = 0;
    for (size_t i = 0; i < size; ++i) {
      x[i] += share * change[i];
      lows[i].step(share, change[i], barrier), highs[i].step(share, -change[i], barrier);
      mean += (lows[i].room * lows[i].price + highs[i].room * highs[i].price) / (2 * size);
    }
  }
  return x;
}

}  // namespace foldsched::single
