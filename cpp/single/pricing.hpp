// Finding a tariff in floats, and the exact bound that it gives.
#pragma once

#include "core/stop.hpp"
#include "single/tariff.hpp"

namespace foldsched::single {

struct Pricing {
  std::vector<double> prices;
  // The jobs that the relaxation mostly chose, by their average end.
  Order order;
};

// Lowers the bound of `start` towards `target`, the gain of a known schedule, by subgradient steps
// with momentum. The steps shorten whenever `patience` of them in a row have failed.
Pricing lower_tariff(const Problem<double>& problem, const Tariff<double>& start, double target,
                     int patience, int64_t steps, const Stop& stop);

template <class N>
N tariff_bound(const Problem<N>& problem, const Tariff<N>& tariff, const Stop& stop);

}  // namespace foldsched::single
