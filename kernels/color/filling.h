#pragma once

#include "kernels/color/term.h"

namespace nqueens::color {

// How a CPU fills a table: by a join that counts pairs in bulk, by one that picks them out one by
// one, or by backtracking.
enum class Filling : uint8_t { kDense, kSparse, kTally };

// The fastest, by measurement. Pairs fit the more rarely, the more queens a color has and the
// closer together its rows lie. In the end each class still has very many placements, but almost
// none has a partner.
inline Filling FillingOf(const Term& term, Color color) {
  const double crowding = term.Crowding(color);
  if (crowding >= (term.n() >= 23 ? 3 : term.n() >= 21 ? 3.5 : 4.5)) return Filling::kTally;
  return term.RowSpread(color) < 0.35 + 0.28 * crowding ? Filling::kSparse : Filling::kDense;
}

}  // namespace nqueens::color
