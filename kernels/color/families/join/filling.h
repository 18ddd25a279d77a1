#pragma once

#include "kernels/color/families/join/tuning.h"
#include "kernels/color/families/term_cost.h"
#include "kernels/color/term.h"

namespace nqueens::color {

// How a CPU fills a table: by a join that counts pairs in bulk, by one that picks them out one by
// one, or by backtracking.
enum class Filling : uint8_t { kDense, kSparse, kTally };

// The fastest, by measurement. Pairs fit the more rarely, the more queens a color has and the
// closer together its rows lie.
inline Filling FillingOf(const Term& term, Color color) {
  if (IsOverfull(term, color)) return Filling::kTally;
  const double sparse_below = kSparseSpread + kSparseSpreadPerQueen * term.Crowding(color);
  return term.RowSpread(color) < sparse_below ? Filling::kSparse : Filling::kDense;
}

}  // namespace nqueens::color
