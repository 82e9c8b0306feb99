#include "single/cover.hpp"

#include <algorithm>

namespace foldsched::single {
namespace {

void list_subsets(int points, int size, uint64_t chosen, std::vector<uint64_t>& sets) {
  if (size == 0) return sets.push_back(chosen);
  for (int top = size - 1; top < points; ++top) {
    list_subsets(top, size - 1, chosen | uint64_t{1} << top, sets);
  }
}

}  // namespace

Cover::Cover(int points, int colours) : points_(points), colours_(colours) {
  list_subsets(points, colours, 0, uncovered_);
}

std::optional<std::vector<int>> Cover::next(const Stop& stop) {
  stop.poll();
  if (uncovered_.empty()) return std::nullopt;
  // Dealing the colours in turn, first to one uncovered set, covers that set and makes the colour
  // classes even, which covers the most others.
  const uint64_t aim = uncovered_[random_.below(std::ssize(uncovered_))];
  std::vector<int> deck, colouring(points_);
  for (const bool aimed : {true, false}) {
    const int64_t from = std::ssize(deck);
    for (int point = 0; point < points_; ++point) {
      if ((aim >> point & 1) != aimed) continue;
      deck.push_back(point);
      std::swap(deck.back(), deck[from + random_.below(std::ssize(deck) - from)]);
    }
  }
  std::vector<uint64_t> classes(colours_);
  for (int turn = 0; turn < points_; ++turn) {
    colouring[deck[turn]] = turn % colours_;
    classes[turn % colours_] |= uint64_t{1} << deck[turn];
  }
  std::erase_if(uncovered_, [&](uint64_t set) {
    return std::ranges::all_of(classes, [&](uint64_t members) { return members & set; });
  });
  return colouring;
}

}  // namespace foldsched::single
