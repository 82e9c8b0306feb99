// The best prices for the whole problem, in slices of work.
#pragma once

#include "completion/newton.hpp"

namespace foldsched::completion {

class RootAscent {
 public:
  // Starts from `rough` prices, when some schedule costs `upper`.
  RootAscent(const Problem& problem, const Priced& rough, int64_t upper);

  // Works until a temperature is settled or the effort is spent, and tells whether more work could
  // pay. Throws `TooLarge` if no network fits.
  bool advance(int64_t upper, Effort& effort);

  // These two need one call of `advance` to have returned.
  Priced priced() const { return {ascent_.bound(), problem_.type_prices(ascent_.best_prices())}; }
  Assignment rounded(Effort& effort) const;

 private:
  const Problem& problem_;
  NewtonAscent ascent_;
};

}  // namespace foldsched::completion
