// A perfect family of colourings of a few points, which is perfect because it keeps count.
#pragma once

#include <optional>
#include <vector>

#include "core/random.hpp"
#include "core/stop.hpp"

namespace foldsched::single {

class Cover {
 public:
  // There are at most 64 points, and from 1 to `points` colours.
  Cover(int points, int colours);

  // The next colouring; none once each set of `colours` points has had all colours in one.
  std::optional<std::vector<int>> next(const Stop& stop);

 private:
  int points_, colours_;
  std::vector<uint64_t> uncovered_;
  Random random_{0};
};

}  // namespace foldsched::single
