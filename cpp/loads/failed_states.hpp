// The states from which a search has already failed.
#pragma once

#include <bit>

#include "loads/types.hpp"

namespace foldsched::loads {

// A set of count vectors, packed into bits. It is a table of fixed greatest size in which a new
// state replaces an old one: forgetting costs time, and as whole keys are compared, nothing else.
class FailedStates {
 public:
  // `counts` is the first state, and no later one is larger in any entry.
  explicit FailedStates(const Numbers& counts) {
    int bits = 1;  // The lowest bit tells a stored key from an empty slot.
    for (int64_t count : counts) {
      const int width = std::bit_width(static_cast<uint64_t>(count) | 1);
      if (bits % 64 + width > 64) bits += 64 - bits % 64;
      offsets_.push_back(bits);
      bits += width;
    }
    key_.assign((bits + 63) / 64, 0);
    key_[0] = 1;
    for (size_t entry = 0; entry < counts.size(); ++entry) change(entry, counts[entry]);
    table_.resize(slots_ * key_.size());
  }

  // Adds `amount` to one entry of the current state.
  void change(size_t entry, int64_t amount) {
    key_[offsets_[entry] / 64] += static_cast<uint64_t>(amount) << offsets_[entry] % 64;
  }

  bool has_current() const {
    return std::equal(key_.begin(), key_.end(), &table_[slot(key_.data())]);
  }

  void add_current() {
    if (++added_ > slots_ / 2 && 2 * table_.size() <= kMostWords) grow();
    std::ranges::copy(key_, &table_[slot(key_.data())]);
  }

 private:
  static constexpr size_t kMostWords = size_t{1} << 23;  // 64 MB

  size_t slot(const uint64_t* key) const {
    uint64_t hash = 0;
    for (size_t i = 0; i < key_.size(); ++i) {
      hash = (hash ^ key[i]) * 0x9E3779B97F4A7C15;
      hash ^= hash >> 32;
    }
    return ((hash * 0x9E3779B97F4A7C15) >> 32) % slots_ * key_.size();
  }

  void grow() {
    const auto old = std::exchange(table_, std::vector<uint64_t>(2 * table_.size()));
    slots_ *= 2;
    for (size_t at = 0; at < old.size(); at += key_.size()) {
      if (old[at]) std::copy_n(&old[at], key_.size(), &table_[slot(&old[at])]);
    }
  }

  std::vector<int> offsets_;
  std::vector<uint64_t> key_, table_;
  size_t slots_ = 256, added_ = 0;
};

}  // namespace foldsched::loads
