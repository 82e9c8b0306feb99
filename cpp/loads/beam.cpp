#include "loads/beam.hpp"

#include <bit>
#include <random>

#include "loads/beliefs.hpp"
#include "loads/load_odds.hpp"

namespace foldsched::loads {
namespace {

// Most schedules are found at the first width. Each later beam is four times as wide.
constexpr size_t kFirstWidth = 64;
// These keep the loads of two layers, the way back and the prospects within about 150 MB.
constexpr size_t kMostLoads = 1 << 21;
constexpr size_t kMostLinks = 1 << 24;
constexpr size_t kMostProspects = 1 << 23;

// The open jobs of the machine that has fewest, longest first, and so on. A machine's load is then
// final early, where a mistake is cheap to drop.
std::vector<int> closing_order(const Beliefs& beliefs) {
  std::vector<std::vector<std::pair<int64_t, int>>> open(beliefs.windows.size());
  for (int job = 0; job < std::ssize(beliefs.options); ++job) {
    if (beliefs.options[job].size() == 1) continue;
    for (const auto& option : beliefs.options[job]) {
      open[option.machine].emplace_back(-option.size, job);
    }
  }
  const auto fewest = [](const auto& jobs) { return jobs.empty() ? SIZE_MAX : jobs.size(); };
  std::vector<int> order;
  while (true) {
    auto next = *std::ranges::min_element(open, {}, fewest);
    if (next.empty()) return order;
    std::ranges::sort(next);
    for (const auto& [_, job] : next) {
      order.push_back(job);
      for (const auto& option : beliefs.options[job]) {
        std::erase(open[option.machine], std::pair(-option.size, job));
      }
    }
  }
}

class Beam {
 public:
  Beam(Beliefs beliefs, Effort& effort)
      : beliefs_(std::move(beliefs)),
        effort_(effort),
        machines_(beliefs_.windows.size()),
        order_(closing_order(beliefs_)),
        keys_(machines_) {
    std::ranges::generate(keys_, std::mt19937_64());
  }

  std::optional<std::vector<int>> run() {
    if (!look_ahead()) return std::nullopt;
    const size_t widest = std::min(kMostLoads / machines_, kMostLinks / (order_.size() + 1));
    for (width_ = std::min(kFirstWidth, widest); width_ <= widest; width_ *= 4) {
      if (sweep()) return way_back();
      if (!narrowed_ || effort_.exhausted()) break;
    }
    return std::nullopt;
  }

 private:
  // `link` is the place of the parent, times the most options, plus the option that was taken.
  struct Child {
    int32_t score;
    uint32_t link;
  };

  struct Layer {
    Numbers loads;
    std::vector<int32_t> scores;
    std::vector<uint64_t> hashes;
  };

  bool look_ahead() {
    std::vector<std::vector<LoadOdds::Item>> items(machines_);
    for (int job : order_) {
      for (const auto& option : beliefs_.options[job]) {
        items[option.machine].push_back({option.size, option.offer});
      }
    }
    LoadOdds odds;
    size_t cells = 0;
    for (size_t i = 0; i < machines_; ++i) {
      if (!odds.tabulate(items[i], beliefs_.windows[i], beliefs_.tilts[i], effort_)) return false;
      cells += prospects_.emplace_back(odds.prospects(effort_)).scores.size();
      if (cells > kMostProspects || prospects_[i].at(0, 0) == Prospects::kHopeless) return false;
      open_jobs_.push_back(items[i].size());
    }
    return true;
  }

  bool sweep() {
    layer_ = {Numbers(machines_), {0}, {0}};
    links_.clear();
    passed_.assign(machines_, 0);
    narrowed_ = false;
    for (int job : order_) {
      const auto& options = beliefs_.options[job];
      branch(options);
      for (const auto& option : options) ++passed_[option.machine];
      select(options);
      if (layer_.scores.empty() || effort_.exhausted()) return false;
    }
    return true;
  }

  void branch(const std::vector<Beliefs::Option>& options) {
    children_.clear();
    for (size_t parent = 0; parent < layer_.scores.size(); ++parent) {
      const int64_t* loads = &layer_.loads[parent * machines_];
      const auto ahead = [&](int machine, int jobs, int64_t more) {
        return prospects_[machine].at(passed_[machine] + jobs, loads[machine] + more);
      };
      int32_t refused = layer_.scores[parent];
      for (const auto& option : options) {
        refused += ahead(option.machine, 1, 0) - ahead(option.machine, 0, 0);
      }
      for (size_t k = 0; k < options.size(); ++k) {
        const int machine = options[k].machine;
        const int32_t score = refused + ahead(machine, 1, options[k].size) - ahead(machine, 1, 0);
        if (score > Prospects::kHopeless / 2) {
          children_.emplace_back(score, parent * Beliefs::kMostOptions + k);
        }
      }
    }
    effort_.spend(200 + 25 * layer_.scores.size() * options.size());
  }

  // The best children become the layer. Of those with equal loads on the open machines, one does.
  void select(const std::vector<Beliefs::Option>& options) {
    if (children_.size() > width_) {
      std::ranges::nth_element(children_, children_.begin() + width_, std::greater(),
                               &Child::score);
      children_.resize(width_);
      narrowed_ = true;
    }
    next_.loads.clear(), next_.scores.clear(), next_.hashes.clear();
    seen_.assign(std::bit_ceil(2 * children_.size() + 1), 0);
    auto& links = links_.emplace_back();
    int32_t top = Prospects::kHopeless;
    for (const Child& child : children_) top = std::max(top, child.score);
    for (const auto [score, link] : children_) {
      const size_t parent = link / Beliefs::kMostOptions;
      const auto& taken = options[link % Beliefs::kMostOptions];
      const int64_t* loads = &layer_.loads[parent * machines_];
      uint64_t hash = layer_.hashes[parent] + keys_[taken.machine] * taken.size;
      bool fits = true;
      for (const auto& option : options) {
        const int i = option.machine;
        if (passed_[i] < open_jobs_[i]) continue;
        const int64_t final = loads[i] + (i == taken.machine ? taken.size : 0);
        fits &= beliefs_.windows[i].violation(final) == 0;
        hash -= keys_[i] * final;
      }
      if (!fits || !is_new(hash)) continue;
      next_.loads.insert(next_.loads.end(), loads, loads + machines_);
      next_.loads[links.size() * machines_ + taken.machine] += taken.size;
      next_.scores.push_back(score - top);
      next_.hashes.push_back(hash);
      links.push_back(link);
    }
    std::swap(layer_, next_);
    effort_.spend(children_.size() * (50 + machines_));
  }

  bool is_new(uint64_t hash) {
    for (size_t place = hash >> 32;; ++place) {
      uint64_t& slot = seen_[place & (seen_.size() - 1)];
      if (slot == 0 || slot == (hash | 1)) return std::exchange(slot, hash | 1) == 0;
    }
  }

  std::vector<int> way_back() const {
    std::vector<int> machine_of;
    for (const auto& options : beliefs_.options) machine_of.push_back(options[0].machine);
    for (size_t depth = order_.size(), state = 0; depth-- > 0;) {
      const uint32_t link = links_[depth][state];
      const int job = order_[depth];
      machine_of[job] = beliefs_.options[job][link % Beliefs::kMostOptions].machine;
      state = link / Beliefs::kMostOptions;
    }
    return machine_of;
  }

  Beliefs beliefs_;
  Effort& effort_;
  const size_t machines_;
  const std::vector<int> order_;
  std::vector<uint64_t> keys_, seen_;
  std::vector<Prospects> prospects_;
  // For each machine, how many open jobs it may take, and how many of those the sweep has decided.
  std::vector<int> open_jobs_, passed_;
  Layer layer_, next_;
  std::vector<Child> children_;
  std::vector<std::vector<uint32_t>> links_;
  size_t width_ = 0;
  bool narrowed_ = false;
};

}  // namespace

Outcome assign_by_beliefs(const Assignment& problem, int64_t steps, const Stop& stop) {
  Effort effort(stop, steps + 700 * problem.sizes.size() * problem.counts.size());
  std::optional<Beliefs> beliefs = propagate_beliefs(problem, effort);
  const auto machine_of = beliefs ? Beam(std::move(*beliefs), effort).run() : std::nullopt;
  if (!machine_of) return {std::nullopt, false};
  return {problem.schedule(*machine_of), false};
}

}  // namespace foldsched::loads
