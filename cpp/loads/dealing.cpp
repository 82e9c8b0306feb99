#include "loads/dealing.hpp"

#include <bit>

#include "loads/failed_states.hpp"

namespace foldsched::loads {
namespace {

// Of all kinds together, at 16 bytes each.
constexpr int64_t kMostHands = 1 << 20;

// Vectors of counts in one word. Each entry has a guard bit above it, which a borrow would clear.
class Packer {
 public:
  explicit Packer(const Numbers& counts) {
    for (int64_t count : counts) {
      starts_.push_back(starts_.back() + std::bit_width(static_cast<uint64_t>(count)) + 1);
      if (fits()) guards_ |= uint64_t{1} << (starts_.back() - 1);
    }
  }

  bool fits() const { return starts_.back() < 63; }
  uint64_t packed(int type, int64_t count) const { return uint64_t(count) << starts_[type]; }
  int64_t entry(uint64_t jobs, int type) const {
    return (jobs & ((uint64_t{1} << starts_[type + 1]) - 1)) >> starts_[type];
  }
  bool holds(uint64_t jobs, uint64_t part) const {
    return (((jobs | guards_) - part) & guards_) == guards_;
  }

 private:
  std::vector<int> starts_{0};
  uint64_t guards_ = 0;
};

class Dealer {
 public:
  Dealer(const Assignment& problem, const Packer& packer, Effort& effort)
      : problem_(problem),
        packer_(packer),
        types_(problem.counts.size()),
        hands_(problem.sizes.size()),
        effort_(effort) {
    for (int type = 0; type < types_; ++type) all_ += packer.packed(type, problem.counts[type]);
  }

  Outcome run() {
    for (size_t kind = 0; kind < hands_.size(); ++kind) {
      if (problem_.fleet[kind] == 0) continue;
      if (!list(kind, 0, 0, 0)) return {std::nullopt, false};
      if (hands_[kind].empty()) return {std::nullopt, true};
      order_.insert(order_.end(), problem_.fleet[kind], kind);
    }
    std::ranges::stable_sort(order_, {}, [&](int kind) { return hands_[kind].size(); });
    sort_hands();
    // A state is the jobs that are left, and the machine whose turn it is.
    FailedStates failed({int64_t(all_), std::ssize(order_)});
    failed.change(1, -std::ssize(order_));
    if (give(0, all_, failed)) return {schedule_, true};
    return {std::nullopt, !effort_.exhausted()};
  }

 private:
  // A configuration, and what its list is sorted by.
  struct Hand {
    uint64_t jobs;
    int64_t key;
  };

  bool list(int kind, int type, uint64_t jobs, int64_t load) {
    const auto [low, high] = problem_.windows[kind];
    if (type == types_) {
      if (low <= load && load <= high) hands_[kind].emplace_back(jobs, 0), ++listed_;
      return listed_ <= kMostHands;
    }
    const int64_t size = problem_.sizes[kind][type];
    int64_t count = 0, most = size == kForbidden ? 0 : problem_.counts[type];
    if (size > 0 && type == types_ - 1) count = std::max<int64_t>(0, low - load + size - 1) / size;
    for (; count <= most && load + count * size <= high; ++count) {
      if (!list(kind, type + 1, jobs + packer_.packed(type, count), load + count * size)) {
        return false;
      }
    }
    return effort_.spend(10);
  }

  int64_t load_of(uint64_t jobs, int kind) const {
    int64_t load = 0;
    for (int type = 0; type < types_; ++type) {
      load += packer_.entry(jobs, type) * std::max<int64_t>(problem_.sizes[kind][type], 0);
    }
    return load;
  }

  int64_t distance_from_even_share(uint64_t jobs) const {
    double distance = 0;
    for (int type = 0; type < types_; ++type) {
      const double count = problem_.counts[type];
      const double off = 1.0 * order_.size() * packer_.entry(jobs, type) - count;
      distance += off * off / (count * count + 1);
    }
    return 1000 * distance;
  }

  // Hands near an even share come first, since they leave the others the most choices.
  void sort_hands() {
    for (auto& hands : hands_) {
      effort_.spend(hands.size() * (60 + 4 * types_));
      for (Hand& hand : hands) hand.key = distance_from_even_share(hand.jobs);
      std::ranges::stable_sort(hands, {}, &Hand::key);
    }
    if (order_.size() > 1) closers_ = hands_[order_[order_.size() - 2]];
    for (Hand& hand : closers_) hand.key = load_of(hand.jobs, order_.back());
    std::ranges::stable_sort(closers_, {}, &Hand::key);
  }

  bool give(int64_t machine, uint64_t left, FailedStates& failed) {
    const int64_t after = std::ssize(order_) - machine - 1;
    if (after == 0) return give_last(left);
    if (after == 1) return give_last_two(left);
    if (!effort_.spend(30 + hands_[order_[machine]].size()) || failed.has_current()) return false;
    for (const Hand& hand : hands_[order_[machine]]) {
      if (!packer_.holds(left, hand.jobs)) continue;
      failed.change(0, -int64_t(hand.jobs)), failed.change(1, 1);
      if (give(machine + 1, left - hand.jobs, failed)) return record(machine, hand.jobs);
      failed.change(0, hand.jobs), failed.change(1, -1);
      if (effort_.exhausted()) return false;
    }
    failed.add_current();
    return false;
  }

  bool give_last_two(uint64_t left) {
    const auto [low, high] = problem_.windows[order_.back()];
    const int64_t load = load_of(left, order_.back());
    effort_.spend(40);
    auto hand = std::ranges::lower_bound(closers_, load - high, {}, &Hand::key);
    for (; hand != closers_.end() && hand->key <= load - low && effort_.spend(2); ++hand) {
      if (packer_.holds(left, hand->jobs) && give_last(left - hand->jobs)) {
        return record(order_.size() - 2, hand->jobs);
      }
    }
    return false;
  }

  bool give_last(uint64_t left) {
    const int kind = order_.back();
    for (int type = 0; type < types_; ++type) {
      if (problem_.sizes[kind][type] == kForbidden && packer_.entry(left, type)) return false;
    }
    return !problem_.windows[kind].violation(load_of(left, kind)) &&
           record(order_.size() - 1, left);
  }

  bool record(size_t machine, uint64_t jobs) {
    auto& [_, configuration] = schedule_.emplace_back(order_[machine], Configuration());
    for (int type = 0; type < types_; ++type) {
      if (const int64_t count = packer_.entry(jobs, type)) configuration.emplace_back(type, count);
    }
    return true;
  }

  const Assignment& problem_;
  const Packer& packer_;
  const int types_;
  uint64_t all_ = 0;
  int64_t listed_ = 0;
  // By kind; and those of the last machine but one, by their load on the last.
  std::vector<std::vector<Hand>> hands_;
  std::vector<Hand> closers_;
  // The kind of each machine. Those with the fewest hands come first.
  std::vector<int> order_;
  std::vector<std::pair<int, Configuration>> schedule_;
  Effort& effort_;
};

}  // namespace

Outcome deal(const Assignment& problem, int64_t steps, const Stop& stop) {
  const Packer packer(problem.counts);
  if (!packer.fits()) return {std::nullopt, false};
  Effort effort(stop, steps);
  return Dealer(problem, packer, effort).run();
}

}  // namespace foldsched::loads
