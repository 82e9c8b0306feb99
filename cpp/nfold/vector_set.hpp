// A set of integer vectors of one length, numbered in the order of their arrival.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "nfold/types.hpp"

namespace foldsched::nfold {

class VectorSet {
 public:
  explicit VectorSet(size_t length) : length_(length), slots_(kFirstSlots, kFree) {}

  size_t size() const { return size_; }
  View operator[](size_t index) const { return {entries_.data() + index * length_, length_}; }

  std::optional<uint32_t> find(View vector) {
    const uint32_t slot = slot_of(vector);
    return slot == kFree ? std::nullopt : std::optional(slot);
  }

  // The number of `vector`, and whether it is new.
  std::pair<uint32_t, bool> insert(View vector) {
    if (2 * size_ >= slots_.size()) grow();
    uint32_t& slot = slot_of(vector);
    if (slot != kFree) return {slot, false};
    entries_.insert(entries_.end(), vector.begin(), vector.end());
    return {slot = size_++, true};
  }

  // Keeps as many slots as the last content needed, since the next is likely of the same size.
  void clear() {
    size_t slots = kFirstSlots;
    while (slots <= 2 * size_) slots *= 2;
    slots_.assign(slots, kFree);
    entries_.clear();
    size_ = 0;
  }

 private:
  static constexpr uint32_t kFree = UINT32_MAX;
  static constexpr size_t kFirstSlots = 64;

  uint32_t& slot_of(View vector) {
    uint64_t hash = 0;
    for (const int64_t entry : vector) hash = (hash + entry) * 0x9E3779B97F4A7C15;
    for (size_t at = hash >> 32;; ++at) {
      uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == kFree) return slot;
      int64_t differing = 0;
      for (size_t i = 0; i < length_; ++i) differing |= entries_[slot * length_ + i] ^ vector[i];
      if (!differing) return slot;
    }
  }

  void grow() {
    slots_.assign(2 * slots_.size(), kFree);
    for (size_t index = 0; index < size_; ++index) slot_of((*this)[index]) = index;
  }

  size_t length_;
  size_t size_ = 0;
  Numbers entries_;
  std::vector<uint32_t> slots_;
};

}  // namespace foldsched::nfold
