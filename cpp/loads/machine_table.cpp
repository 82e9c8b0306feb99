#include "loads/machine_table.hpp"

#include "core/vectorised.hpp"

namespace foldsched::loads {
namespace {

FOLDSCHED_VECTORISED void best_of(int64_t* __restrict result, const int64_t* plain,
                                  const int64_t* shifted, int64_t profit, int64_t length) {
  for (int64_t i = 0; i < length; ++i) result[i] = std::max(plain[i], shifted[i] + profit);
}

FOLDSCHED_VECTORISED int64_t best_sum(const int64_t* first, const int64_t* second, int64_t length) {
  int64_t best = 2 * MachineTable::kImpossible;
  for (int64_t i = 0; i < length; ++i) best = std::max(best, first[i] + second[i]);
  return best;
}

}  // namespace

int64_t MachineTable::solve(std::vector<Item>& items, Window window, bool prefer_upper,
                            int64_t longest) {
  int64_t total = 0;
  for (const Item& item : items) total += item.size;
  window.low = std::max<int64_t>(window.low, 0);
  cells_ = 0;
  if (window.low > std::min(window.high, total)) return kImpossible;
  open_ended_ = window.high >= total || (window.high >= longest && !prefer_upper);
  const int64_t end = open_ended_ ? window.low : window.high;
  const int64_t grain = end / longest + 1, rounding = open_ended_ ? grain - 1 : 0;
  length_ = (end + rounding) / grain + 1;
  const int64_t lowest = open_ended_ ? length_ - 1 : grain == 1 ? window.low : 0;
  sizes_.clear();
  for (const Item& item : items)
    sizes_.push_back(std::min((item.size + rounding) / grain, length_));

  cells_ = (items.size() + 1) * length_;
  if (std::ssize(completions_) < cells_) completions_.resize(cells_);
  std::fill_n(row(items.size()), lowest, kImpossible);
  std::fill_n(row(items.size()) + lowest, length_ - lowest, 0);
  for (size_t k = items.size(); k-- > 0;) {
    const int64_t* later = row(k + 1);
    const int64_t fitting = length_ - sizes_[k];
    best_of(row(k), later, later + sizes_[k], items[k].profit, fitting);
    const int64_t past_end = open_ended_ ? later[length_ - 1] + items[k].profit : kImpossible;
    for (int64_t load = fitting; load < length_; ++load)
      row(k)[load] = std::max(later[load], past_end);
  }
  for (size_t k = 0, load = 0; k < items.size(); ++k) {
    items[k].taken = row(k)[load] > row(k + 1)[load];
    if (items[k].taken) load = std::min<int64_t>(load + sizes_[k], length_ - 1);
  }
  return row(0)[0];
}

void MachineTable::probe(std::vector<Item>& items) {
  beginnings_.assign(length_, kImpossible);
  beginnings_[0] = 0;
  next_.resize(length_);
  for (size_t k = 0; k < items.size(); ++k) {
    const int64_t* later = row(k + 1);
    const int64_t size = sizes_[k], fitting = length_ - size, profit = items[k].profit;
    items[k].without = best_sum(beginnings_.data(), later, length_);
    items[k].with = best_sum(beginnings_.data(), later + size, fitting) + profit;
    std::copy_n(beginnings_.begin(), size, next_.begin());
    best_of(next_.data() + size, beginnings_.data() + size, beginnings_.data(), profit, fitting);
    if (open_ended_ && size > 0) {
      const int64_t past_end =
          *std::max_element(beginnings_.begin() + fitting, beginnings_.end()) + profit;
      items[k].with = std::max(items[k].with, past_end + later[length_ - 1]);
      next_.back() = std::max(next_.back(), past_end);
    }
    items[k].with = row(0)[0] - items[k].with;
    items[k].without = row(0)[0] - items[k].without;
    beginnings_.swap(next_);
  }
}

}  // namespace foldsched::loads
