// The exact search for timed jobs: a dynamic program that appends one job a layer.
#pragma once

#include "core/stop.hpp"
#include "single/tariff.hpp"

namespace foldsched::single {

template <class N>
struct Labelled {
  // The best order found, if it reaches the floor.
  std::optional<Order> order;
  // The largest bound among the partial schedules that did not fit in a layer. Nothing that
  // reaches the floor beats both this and `order`.
  std::optional<N> unexplored;
};

// Looks for a gain of `floor` or more, where all gains are multiples of `unit`. A layer keeps the
// `width` partial schedules whose bounds under `tariff` are largest.
template <class N>
Labelled<N> label(const Problem<N>& problem, const Tariff<N>& tariff, N floor, N unit, int width,
                  const Stop& stop);

}  // namespace foldsched::single
