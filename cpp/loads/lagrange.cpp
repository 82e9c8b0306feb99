#include "loads/lagrange.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include "loads/machine_table.hpp"

namespace foldsched::loads {
namespace {

// What a full machine costs, in the integers in which all bounds are computed.
constexpr double kUnit = 1 << 28;
// No price passes this, so that their sums stay far from the end of 64 bits.
constexpr double kDearest = int64_t{1} << 38;
// Longer tables cost more time than their finer sizes gain.
constexpr int64_t kLongestTable = 2048;

// How many subgradient steps to take, how many may fail before their length halves, and whether to
// hold the sum of the prices, which without rates would all shrink to 0.
struct Pace {
  int steps, patience;
  bool levelled;
};
constexpr Pace kRoot{600, 12, false}, kNode{16, 3, false}, kWithoutRates{3000, 25, true};
// The parts of the gap that are searched in turn.
constexpr double kTrialGaps[] = {0.03, 0.06, 0.12, 0.2, 0.3, 0.45, 0.65, 1};

int64_t whole(double amount) { return std::llround(std::clamp(amount, -kDearest, kDearest)); }

// Every machine pays a rate for its load and earns the prices of its jobs. In a schedule the
// machines earn all prices once and pay no more than a budget, so if their best profits cannot
// make up the difference, there is none.
class Search {
  using Item = MachineTable::Item;

  struct Node {
    std::vector<int> machine_of;  // -1 while the job is open
    Numbers loads, prices;
    std::vector<std::vector<Item>> items;
    int64_t budget;
  };

 public:
  Search(const Assignment& problem, Effort& effort)
      : problem_(problem), effort_(effort), rates_(load_rates(problem, effort).of_kind) {
    upper_ = std::ranges::all_of(rates_, [](double rate) { return rate >= 0; });
  }

  std::pair<Outcome, std::optional<Numbers>> run() {
    Node root = first_node();
    const int64_t whole_gap = tighten(root, kRoot);
    if (whole_gap < 0) return {{std::nullopt, true}, root.prices};
    // Schedules that cost little more than the bound are the quickest to search for.
    for (double part : kTrialGaps) {
      if (found_ || effort_.exhausted()) break;
      Node trial = root;
      if (part == kTrialGaps[1] && refuted_without_rates(trial)) {
        return {{std::nullopt, true}, trial.prices};
      }
      trial.prices = root.prices;
      trial.budget = root.budget - static_cast<int64_t>((1 - part) * whole_gap);
      explore(std::move(trial));
    }
    if (found_) return {{problem_.schedule(*found_), true}, std::nullopt};
    return {{std::nullopt, !effort_.exhausted()}, std::nullopt};
  }

 private:
  // Without the rates the bound is as strong as prices can make it, but it guides no search.
  bool refuted_without_rates(Node& node) {
    const Numbers rates = std::exchange(fixed_rates_, Numbers(fixed_rates_.size()));
    node.budget = 0;
    const bool refuted = tighten(node, kWithoutRates) < 0;
    fixed_rates_ = rates;
    return refuted;
  }

  // Rounded down, so that the costs of a load add up to no more than the load's own.
  int64_t cost(int machine, int64_t load) const {
    const auto scaled = static_cast<__int128>(fixed_rates_[problem_.kind_of[machine]]) * load;
    return scaled >> shift_;
  }

  Node first_node() {
    double largest = 1e-30;
    for (double rate : rates_) largest = std::max(largest, std::abs(rate) * kUnit);
    shift_ = std::clamp(50 - std::ilogb(largest), 0, 120);
    for (double rate : rates_)
      fixed_rates_.push_back(std::llround(std::ldexp(rate * kUnit, shift_)));

    const int jobs = problem_.jobs(), machines = problem_.machines();
    Node node{std::vector<int>(jobs, -1), Numbers(machines), Numbers(jobs, kDearest), {}, 0};
    for (int machine = 0; machine < machines; ++machine) {
      auto& items = node.items.emplace_back();
      for (int job = 0; job < jobs; ++job) {
        const int64_t size = problem_.size(machine, job);
        if (size == kForbidden) continue;
        items.push_back({job, size, 0, false, 0, 0});
        node.prices[job] = std::min(node.prices[job], job_cost(machine, size));
      }
      const Window window = problem_.window(machine);
      node.budget += cost(machine, upper_ ? window.high : window.low);
    }
    return node;
  }

  // A job covers no more than a whole machine.
  int64_t job_cost(int machine, int64_t size) const {
    return cost(machine, upper_ ? size : std::min(size, problem_.window(machine).low));
  }

  // By how much the machines' best profits exceed what a schedule needs; negative if none exists.
  // `takers` counts the machines that take each job.
  int64_t gap(Node& node, std::vector<int>& takers, bool probing) {
    int64_t total = node.budget;
    for (int job = 0; job < problem_.jobs(); ++job) {
      takers[job] = node.machine_of[job] >= 0;
      if (!takers[job]) total -= node.prices[job];
    }
    for (int machine = 0; machine < problem_.machines(); ++machine) {
      Window window = problem_.window(machine);
      window = {window.low - node.loads[machine], window.high - node.loads[machine]};
      auto& all = node.items[machine];
      for (Item& item : all) {
        item.profit = node.prices[item.job] - job_cost(machine, item.size);
        item.taken = false;
      }
      // Without a lower end, jobs at a loss are never taken, and only matter to a probe.
      const bool sifted = !probing && window.low <= 0;
      gainful_.clear();
      if (sifted)
        std::ranges::copy_if(all, std::back_inserter(gainful_),
                             [](const Item& i) { return i.profit > 0; });
      auto& items = sifted ? gainful_ : all;
      const auto best = table_.solve(items, window, upper_, kLongestTable);
      effort_.spend(100 + 10 * all.size() + 30 * items.size() +
                    table_.cells() * (probing ? 3 : 1) / 5);
      if (!best) return -1;
      total += *best;
      for (const Item& item : items) {
        if (item.taken) ++takers[item.job], taken_by_[item.job] = machine;
      }
      if (probing) table_.probe(items);
    }
    return total;
  }

  // Improves the node's prices by subgradient steps, and returns the least gap.
  int64_t tighten(Node& node, Pace pace) {
    std::vector<int> takers(problem_.jobs());
    std::vector<double> direction(problem_.jobs());
    taken_by_.resize(problem_.jobs());
    Numbers best_prices = node.prices;
    int64_t least = std::numeric_limits<int64_t>::max();
    double reach = 1;
    for (int step = 0, failures = 0; step < pace.steps && reach > 0.005 && !effort_.exhausted();
         ++step) {
      const int64_t now = gap(node, takers, false);
      if (now < least) {
        least = now, best_prices = node.prices, failures = 0;
      } else if (++failures >= pace.patience) {
        reach /= 2, failures = 0;
      }
      if (now < 0 || (std::ranges::count(takers, 1) == problem_.jobs() && accept(node))) break;
      double norm = 0, mean = 0;
      if (pace.levelled)
        mean = 1 - 1.0 * std::reduce(takers.begin(), takers.end()) / problem_.jobs();
      for (int job = 0; job < problem_.jobs(); ++job) {
        direction[job] = 0.6 * direction[job] + 1 - takers[job] - mean;
        norm += direction[job] * direction[job];
      }
      if (norm < 1e-9) break;
      const double length = reach * (now + kUnit / 200) / norm;
      for (int job = 0; job < problem_.jobs(); ++job) {
        node.prices[job] = whole(node.prices[job] + length * direction[job]);
      }
    }
    node.prices = best_prices;
    return least;
  }

  // Whether the machines' own choices, which take each job once, also keep the true windows.
  bool accept(const Node& node) {
    std::vector<int> machine_of = node.machine_of;
    Numbers loads(problem_.machines());
    for (int job = 0; job < problem_.jobs(); ++job) {
      if (machine_of[job] < 0) machine_of[job] = taken_by_[job];
      loads[machine_of[job]] += problem_.size(machine_of[job], job);
    }
    for (int machine = 0; machine < problem_.machines(); ++machine) {
      if (problem_.window(machine).violation(loads[machine]) > 0) return false;
    }
    found_ = machine_of;
    return true;
  }

  // For each job, the machines that may take it and how much of the gap each would use.
  using Options = std::vector<std::vector<std::pair<int64_t, int>>>;

  // Drops the pairs that would use more than the gap; none are left to a job if no schedule is.
  std::optional<Options> rule_out(Node& node) {
    std::vector<int> takers(problem_.jobs());
    const int64_t room = gap(node, takers, true);
    if (room < 0) return std::nullopt;
    std::vector<__int128> all_without(problem_.jobs());
    for (const auto& items : node.items) {
      for (const Item& item : items) all_without[item.job] += item.without;
    }
    Options options(problem_.jobs());
    for (int machine = 0; machine < problem_.machines(); ++machine) {
      const int64_t free = problem_.window(machine).high - node.loads[machine];
      std::erase_if(node.items[machine], [&](const Item& item) {
        const __int128 loss = all_without[item.job] - item.without + item.with;
        if (loss > room || item.size > free) return true;
        options[item.job].emplace_back(loss, machine);
        return false;
      });
    }
    return options;
  }

  void assign(Node& node, int job, int machine) {
    const int64_t size = problem_.size(machine, job);
    node.machine_of[job] = machine;
    node.loads[machine] += size;
    node.budget -= job_cost(machine, size);
  }

  void drop_assigned(Node& node) {
    for (auto& items : node.items) {
      std::erase_if(items, [&](const Item& item) { return node.machine_of[item.job] >= 0; });
    }
  }

  void explore(Node node) {
    std::optional<Options> options = rule_out(node);
    if (!options) return;
    int chosen = -1;
    double hardest = -1;
    for (int job = 0; job < problem_.jobs(); ++job) {
      auto& own = (*options)[job];
      if (node.machine_of[job] >= 0) continue;
      if (own.empty()) return;
      std::ranges::sort(own);
      // A dear job with few machines decides most.
      const double weight = (1.0 + std::abs(node.prices[job])) / own.size();
      if (own.size() == 1) {
        assign(node, job, own[0].second);
      } else if (weight > hardest) {
        chosen = job, hardest = weight;
      }
    }
    if (chosen < 0) {
      accept(node);
      return;
    }
    const auto branches = std::move((*options)[chosen]);
    options.reset();
    std::vector<std::pair<int, int64_t>> tried;
    for (const auto& [loss, machine] : branches) {
      // Machines of one kind with the same load are interchangeable.
      const std::pair state(problem_.kind_of[machine], node.loads[machine]);
      if (std::ranges::count(tried, state)) continue;
      tried.push_back(state);
      Node child = node;
      assign(child, chosen, machine);
      drop_assigned(child);
      if (tighten(child, kNode) >= 0 && !found_ && !effort_.exhausted()) {
        explore(std::move(child));
      }
      if (found_ || effort_.exhausted()) return;
    }
  }

  const Assignment& problem_;
  Effort& effort_;
  const std::vector<double> rates_;
  Numbers fixed_rates_;
  int shift_ = 0;
  bool upper_;
  MachineTable table_;
  std::vector<Item> gainful_;
  std::vector<int> taken_by_;
  std::optional<std::vector<int>> found_;
};

}  // namespace

std::pair<Outcome, std::optional<Numbers>> assign_by_prices(const Assignment& problem,
                                                            int64_t steps, const Stop& stop) {
  Effort effort(stop, steps + 700 * problem.sizes.size() * problem.counts.size());
  return Search(problem, effort).run();
}

}  // namespace foldsched::loads
