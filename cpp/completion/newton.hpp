// Precise prices: Newton's method on the smoothed bound, at falling temperatures.
#pragma once

#include <functional>

#include "completion/flow.hpp"

namespace foldsched::completion {

// Gives the arcs within a gap under the jobs' prices, and the exact bound of those prices.
using Arcs = std::function<Network(const Numbers& prices, int64_t gap)>;

// Floats only choose the prices. `bound` is exact for `best_prices`, whatever they chose.
class NewtonAscent {
 public:
  // The jobs of a row must have equal prices.
  NewtonAscent(const Problem& problem, Rows row_of, Numbers prices, double temperature);

  // Takes one step, first cooling if the last temperature is settled. Passes on `TooLarge` from
  // `arcs` if even the coldest network does not fit.
  void step(const Arcs& arcs, Effort& effort);

  // Forgets the bound, and goes on from the same prices and temperature, for arcs that have
  // changed.
  void restart() { bound_ = INT64_MIN, started_ = settled_ = false; }

  // Whether the flow covers the jobs well, or further steps at this temperature are of no use.
  bool settled() const { return settled_; }
  bool frozen() const { return temperature_ <= coldest_; }
  double temperature() const { return temperature_; }
  const Flow& flow() const { return flow_; }
  const Numbers& prices() const { return prices_; }
  const Numbers& best_prices() const { return best_prices_; }
  int64_t bound() const { return bound_; }

 private:
  Flow evaluate(const Arcs& arcs, const Numbers& prices, Effort& effort);
  bool try_prices(const Arcs& arcs, Numbers prices, Effort& effort);
  void start(const Arcs& arcs, Effort& effort);
  void cool(const Arcs& arcs, Effort& effort);
  Numbers moved(const Reals& change, double factor) const;

  const Problem& problem_;
  Rows row_of_;
  Numbers prices_, best_prices_;
  // Where the last temperature settled. Prices are nearly linear in the temperature.
  Numbers warmer_prices_;
  double coldest_, temperature_, damping_;
  int64_t bound_ = INT64_MIN;
  Flow flow_;
  int steps_ = 0;
  bool started_ = false, settled_ = false;
};

}  // namespace foldsched::completion
