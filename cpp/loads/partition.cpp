#include "loads/partition.hpp"

#include <cstdlib>
#include <numeric>
#include <queue>

namespace foldsched::loads {

void Halves::list_sums(const Numbers& numbers, size_t begin, size_t end,
                       std::vector<Subset>& sums) {
  sums.assign(1, {0, 0});
  for (size_t index = begin; index < end; ++index) {
    merged_.clear();
    size_t without = 0;
    for (const Subset& base : sums) {
      const int64_t sum = base.sum + numbers[index];
      while (without < sums.size() && sums[without].sum <= sum) merged_.push_back(sums[without++]);
      if (merged_.back().sum != sum) merged_.push_back({sum, base.members | uint64_t{1} << index});
    }
    sums.swap(merged_);
  }
}

std::pair<Subset, Subset> Halves::nearest(const Numbers& numbers, int64_t target) {
  list_sums(numbers, 0, numbers.size() / 2, first_);
  list_sums(numbers, numbers.size() / 2, numbers.size(), second_);
  std::optional<Subset> below, above;
  for (int64_t i = 0, j = std::ssize(second_) - 1; i < std::ssize(first_) && j >= 0;) {
    const Subset both{first_[i].sum + second_[j].sum, first_[i].members | second_[j].members};
    if (both.sum == target) return {both, both};
    if (both.sum < target) {
      if (!below || both.sum > below->sum) below = both;
      ++i;
    } else {
      if (!above || both.sum < above->sum) above = both;
      --j;
    }
  }
  return {below ? *below : *above, above ? *above : *below};
}

std::vector<bool> difference(const Numbers& numbers, int64_t target, int kept, Halves& halves) {
  // With one more number for the imbalance that is wanted, the aim is an even split.
  const int count = std::ssize(numbers);
  const int64_t imbalance = 2 * target - std::reduce(numbers.begin(), numbers.end());
  std::priority_queue<std::pair<int64_t, int>> largest;
  for (int i = 0; i < count; ++i) largest.emplace(numbers[i], i);
  largest.emplace(std::abs(imbalance), count);

  std::vector<std::pair<int, int>> apart;
  while (std::ssize(largest) > kept) {
    const auto [larger, i] = largest.top();
    largest.pop();
    const auto [smaller, j] = largest.top();
    largest.pop();
    apart.emplace_back(i, j);
    largest.emplace(larger - smaller, i);
  }
  Numbers rest;
  std::vector<int> owners;
  for (; !largest.empty(); largest.pop()) {
    rest.push_back(largest.top().first);
    owners.push_back(largest.top().second);
  }
  const Subset half = halves.nearest(rest, std::reduce(rest.begin(), rest.end()) / 2).first;

  std::vector<bool> side(count + 1);
  for (size_t i = 0; i < owners.size(); ++i) side[owners[i]] = half.members >> i & 1;
  for (auto pair = apart.rbegin(); pair != apart.rend(); ++pair) {
    side[pair->second] = !side[pair->first];
  }
  if (side.back() == (imbalance > 0)) side.flip();
  side.pop_back();
  return side;
}

}  // namespace foldsched::loads
