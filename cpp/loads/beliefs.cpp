#include "loads/beliefs.hpp"

#include <array>
#include <cmath>

#include "loads/load_odds.hpp"

namespace foldsched::loads {
namespace {

// The beam gains nothing from more sweeps. Unlikely options are dropped after each run of them.
constexpr int kSweepsInRun = 5;
constexpr double kLeastBeliefs[] = {3e-6, 1e-5, 3e-5, 1e-4};
// An option starts only if it is at least exp(-this) times as likely as the job's best.
constexpr double kWidestRegret = 10;
// How far a message moves towards its new value. All the way, it can swing for ever.
constexpr double kDamping = 0.8;

using Options = std::vector<Beliefs::Option>;

// Each job's cheapest options, in order, with minus their cost as the appeal.
std::vector<Options> cheapest_options(const Assignment& problem, const std::vector<double>& rates) {
  std::vector<Options> all(problem.jobs());
  Options options;
  for (int job = 0; job < problem.jobs(); ++job) {
    options.clear();
    // Jobs start from different machines, to share out those that are equally cheap.
    for (int offset = 0; offset < problem.machines(); ++offset) {
      const int machine = (job + offset) % problem.machines();
      const int64_t size = problem.size(machine, job);
      if (size != kForbidden) {
        options.push_back({machine, size, -rates[problem.kind_of[machine]] * size, 0});
      }
    }
    std::ranges::stable_sort(options, std::greater(), &Beliefs::Option::appeal);
    options.resize(std::min(options.size(), Beliefs::kMostOptions));
    all[job] = options;
  }
  return all;
}

// The factor on costs at which random choices, and the machines' idle time, use up the slack.
double coldness(const std::vector<Options>& all, int machines, double slack) {
  double low = 1e-2, high = 1e7;
  while (high > 1.05 * low) {
    const double middle = std::sqrt(low * high);
    double waste = machines / middle;
    for (const Options& options : all) {
      double weights = 0, regrets = 0;
      for (const auto& option : options) {
        const double regret = options[0].appeal - option.appeal;
        if (middle * regret > kWidestRegret) break;
        const double weight = std::exp(-middle * regret);
        weights += weight, regrets += weight * regret;
      }
      waste += regrets / weights;
    }
    (waste > slack * machines ? low : high) = middle;
  }
  return low;
}

// Sets the offers from the appeals, and returns the belief in each option.
std::array<double, Beliefs::kMostOptions> make_offers(Options& options) {
  std::array<double, Beliefs::kMostOptions> beliefs{};
  const double top = std::ranges::max(options, {}, &Beliefs::Option::appeal).appeal;
  double total = 0;
  for (size_t k = 0; k < options.size(); ++k) {
    total += beliefs[k] = std::exp(options[k].appeal - top);
  }
  for (size_t k = 0; k < options.size(); ++k) {
    options[k].offer = -top - std::log(std::max(total - beliefs[k], 1e-12));
    beliefs[k] /= total;
  }
  return beliefs;
}

class Propagation {
 public:
  Propagation(const Assignment& problem, Effort& effort) : problem_(problem), effort_(effort) {}

  std::optional<Beliefs> run() {
    if (!start()) return std::nullopt;
    settle(std::exp(-kWidestRegret));
    for (double least : kLeastBeliefs) {
      for (int sweep = 0; sweep < kSweepsInRun; ++sweep) {
        for (int machine = 0; machine < problem_.machines(); ++machine) {
          if (!update(machine) || effort_.exhausted()) return std::nullopt;
        }
      }
      settle(least);
    }
    return std::move(beliefs_);
  }

 private:
  bool start() {
    const auto [rates, slack] = load_rates(problem_, effort_);
    beliefs_.options = cheapest_options(problem_, rates);
    effort_.spend(int64_t{problem_.jobs()} * (30 * problem_.machines() + 1000));
    if (std::ranges::any_of(beliefs_.options, &Options::empty)) return false;
    const double factor = coldness(beliefs_.options, problem_.machines(), slack);
    for (Options& options : beliefs_.options) {
      for (auto& option : options) option.appeal *= factor;
    }
    for (int kind : problem_.kind_of) beliefs_.tilts.push_back(factor * rates[kind]);
    return true;
  }

  // Drops the options with less than this belief.
  void settle(double least) {
    beliefs_.windows.clear();
    for (int kind : problem_.kind_of) beliefs_.windows.push_back(problem_.windows[kind]);
    open_.assign(problem_.machines(), {});
    for (Options& options : beliefs_.options) {
      const auto beliefs = make_offers(options);
      for (size_t k = options.size(); k-- > 0;) {
        if (beliefs[k] < least) options.erase(options.begin() + k);
      }
      make_offers(options);
      for (auto& option : options) {
        Window& window = beliefs_.windows[option.machine];
        if (options.size() > 1) {
          open_[option.machine].emplace_back(&options, &option);
        } else {
          window = {window.low - option.size, window.high - option.size};
        }
      }
    }
  }

  bool update(int machine) {
    items_.clear();
    for (auto [_, option] : open_[machine]) items_.push_back({option->size, option->offer});
    if (!odds_.tabulate(items_, beliefs_.windows[machine], beliefs_.tilts[machine], effort_)) {
      return false;
    }
    const std::vector<double> appeals = odds_.appeals(effort_);
    for (size_t k = 0; k < appeals.size(); ++k) {
      auto [options, option] = open_[machine][k];
      option->appeal += kDamping * (appeals[k] - option->appeal);
      make_offers(*options);
      effort_.spend(40 * options->size());
    }
    return true;
  }

  const Assignment& problem_;
  Effort& effort_;
  Beliefs beliefs_;
  // For each machine, the jobs that are not settled: all their options, and the one on it.
  std::vector<std::vector<std::pair<Options*, Beliefs::Option*>>> open_;
  std::vector<LoadOdds::Item> items_;
  LoadOdds odds_;
};

}  // namespace

std::optional<Beliefs> propagate_beliefs(const Assignment& problem, Effort& effort) {
  return Propagation(problem, effort).run();
}

}  // namespace foldsched::loads
