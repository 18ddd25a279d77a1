#pragma once

#include <vector>

#include "kernels/color/clusters/pairing.h"
#include "kernels/color/stems/color_counter.h"

namespace nqueens::color::stems {

// The sum of one tile of a unit, in tasks of one closed class each. A color's closed rows are the
// complements of the other's open ones, so all of one color is kept before the other comes.
class TileSum {
 public:
  // `table` has room for an entry for each row set and each set of odd columns.
  TileSum(const Clustering& clustering, const Unit& unit, const Tile& tile, ColorCounter& counter,
          Entry* table);

  size_t kept_tasks() const { return kept_closed_.size(); }
  size_t other_tasks() const { return other_closed_.size() * unit_.even_halves.size(); }

  // Cancelled if it was stopped; OutOfRange if an entry passes 32 bits.
  absl::Status Keep(size_t task, const StopSignal& stop);
  absl::StatusOr<Count> MultiplyIn(size_t task, const StopSignal& stop);

 private:
  absl::Status Run(Color color, HalfSet closed_rows, HalfSet white_even, const StopSignal& stop,
                   ColorCounter::Deliver deliver);
  Entry* Line(size_t kept_closed, size_t kept_open) const;

  int n_;
  const Unit& unit_;
  Tile tile_;
  Pairing pairing_;
  std::vector<HalfSet> kept_closed_;
  std::vector<HalfSet> other_closed_;
  ColorCounter& counter_;
  Entry* table_;
};

}  // namespace nqueens::color::stems
