// The two integer types for which the exact kernels on one machine are compiled.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

namespace foldsched::single {

using Narrow = __int128;

// An integer of any size, with just the operations that the kernels use.
class Wide {
 public:
  using Limbs = std::vector<uint64_t>;  // The magnitude, lowest limb first.

  Wide() = default;
  Wide(int64_t value);
  Wide(bool negative, Limbs limbs);

  bool negative() const { return negative_; }
  const Limbs& limbs() const { return limbs_; }

  Wide& operator+=(const Wide& other) { return add(other.negative_, other.limbs_); }
  Wide& operator-=(const Wide& other) { return add(!other.negative_, other.limbs_); }
  friend Wide operator+(Wide a, const Wide& b) { return std::move(a += b); }
  friend Wide operator-(Wide a, const Wide& b) { return std::move(a -= b); }
  friend Wide operator*(const Wide& a, const Wide& b);
  friend std::strong_ordering operator<=>(const Wide& a, const Wide& b);
  friend bool operator==(const Wide& a, const Wide& b) = default;

 private:
  Wide& add(bool negative, const Limbs& limbs);
  void trim();

  bool negative_ = false;
  Limbs limbs_;
};

// What arithmetic on a number of this size costs, in the steps of `Effort`.
inline int64_t steps_for(Narrow) { return 1; }
inline int64_t steps_for(const Wide& number) {
  const int64_t limbs = std::ssize(number.limbs());
  return 20 + limbs * limbs / 4;
}

}  // namespace foldsched::single
