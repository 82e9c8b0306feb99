// Rejection by a dynamic program over the rejected time and count, near a fractional point.
//
// A choice that differs from the point by Δ costs the point's bound plus a penalty: the reduced
// costs of the tiers and of the count, and Σ weight · Δ · (2δ + duration · Δ), where δ sums
// duration · Δ over the tiers before. In Smith's order the tiers to come take at most
// δ² · weight / duration of the next one off that sum, which leaves few states below a ceiling.
#pragma once

#include <optional>
#include <vector>

#include "core/stop.hpp"

namespace foldsched::single {

// A move by a number from `low` to `high` gives Δ = offset + scale · move, at a reduced cost of
// toll + slope · move. `later` is the point's weight in all later tiers.
template <class N>
struct Tier {
  N duration, weight, offset, toll, slope, later;
  int64_t low, high;
};

// The moves add up to a number from `low` to `high`, at a reduced cost of toll + slope · sum.
template <class N>
struct Total {
  N toll, slope;
  int64_t low, high;
};

struct Moves {
  std::optional<std::vector<int64_t>> moves;  // The cheapest found, if any is within the ceiling.
  bool complete;                              // Whether all states fitted in the width.
};

template <class N>
Moves cheapest_moves(const std::vector<Tier<N>>& tiers, const Total<N>& total, N scale, N ceiling,
                     int width, const Stop& stop);

}  // namespace foldsched::single
