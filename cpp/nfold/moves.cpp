#include "nfold/moves.hpp"

namespace foldsched::nfold {
namespace {

// All moves together may take this many numbers, about 50 MB, and one group this part of the rest.
constexpr size_t kEntries = size_t{1} << 22;
constexpr size_t kShare = 64;
constexpr size_t kOverhead = 12;
// With no more layers than this, no sum over them overflows.
constexpr int64_t kMostLayers = 1 << 22;

}  // namespace

Menu list_moves(const std::vector<Group>& groups, const Prices<Wide>& prices, Wide limit,
                size_t width, Effort& effort) {
  Menu menu{{}, {}, limit};
  Tables<Wide> tables;
  Costs staying;
  const int64_t most_copies =
      std::clamp<int64_t>(kMostLayers / (groups.size() + 1), 1, (width + 3) / 4);
  for (const auto& [brick, x, count] : groups) {
    effort.spend(3 * brick->diagram().arcs.size());
    staying.push_back(prices.weight * brick->cost(x) -
                      worth(prices.rows, brick->linking().times(x)));
    const Wide gain = staying.back() - brick->price(prices, tables);
    menu.gap += gain * std::min(count, most_copies);
    if (gain > 0 && count > most_copies) menu.complete = false;
  }

  size_t room = kEntries;
  for (size_t group = 0; group < groups.size(); ++group) {
    const auto& [brick, x, count] = groups[group];
    const size_t size = prices.rows.size() + x.size() + kOverhead;
    const size_t most = std::min(width, 2 + room / size / std::min(groups.size() - group, kShare));
    effort.spend(3 * brick->diagram().arcs.size());
    brick->price(prices, tables);
    Listing listing = brick->within(tables, menu.gap, most, effort);
    menu.complete &= listing.complete;
    const Numbers image = brick->linking().times(x);
    std::vector<Move> moves;
    for (Point& point : listing.points) {
      Numbers change = brick->linking().times(point.x);
      if (change == image && point.cost >= staying[group]) continue;
      for (size_t row = 0; row < change.size(); ++row) change[row] -= image[row];
      moves.push_back({point.cost - staying[group], std::move(change), std::move(point.x), group});
    }
    if (moves.empty()) continue;
    room -= std::min(room, moves.size() * size);
    Stage stage{menu.moves.emplace_back(std::move(moves)), count};
    if (stage.surcharge()) stage.copies = std::min<Wide>(count, menu.gap / stage.surcharge());
    if (stage.copies > most_copies) stage.copies = most_copies, menu.complete = false;
    menu.stages.push_back(stage);
  }
  std::ranges::stable_sort(menu.stages, {}, &Stage::surcharge);
  return menu;
}

}  // namespace foldsched::nfold
