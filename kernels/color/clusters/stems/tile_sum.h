#pragma once

#include <span>
#include <vector>

#include "kernels/color/clusters/pairing.h"
#include "kernels/color/clusters/stems/color_counter.h"

namespace nqueens::color::stems {

// The sum of one tile of a unit, in tasks of one closed class each. A color's closed rows are the
// complements of the other's open ones, so all tables of one color are *kept* before those of the
// other are *streamed* past them. The first pass keeps the pairing's shared table, and the recount
// streams it.
class TileSum {
 public:
  // What one thread works with. `table` has room for each kept table: an entry for each row set and
  // each set of odd columns.
  struct Tools {
    ColorCounter& counter;
    Entry* table;
    Pass pass = Pass::kFirst;
    SpotChecker* checker = nullptr;
  };

  TileSum(const Weights& weights, const Unit& unit, const Tile& tile, Tools tools);
  TileSum(const TileSum&) = delete;
  TileSum& operator=(const TileSum&) = delete;

  static size_t KeptTables(const Unit& unit, Pass pass) {
    return pass == Pass::kFirst ? 1 : unit.even_halves.size();
  }

  size_t kept_tasks() const { return kept_halves() * kept_.size(); }
  size_t streamed_tasks() const { return streamed_halves() * streamed_.size(); }
  std::span<Entry> kept_entries() const { return {tools_.table, Line(kept_tasks(), 0)}; }

  // Cancelled if it was stopped; OutOfRange if an entry passes 32 bits.
  absl::Status Keep(size_t task, const StopSignal& stop);
  absl::Status MultiplyIn(size_t task, const StopSignal& stop, BinSums& sums);

  // Once all is kept: DataLoss if the table is no longer what was written, or if the counter has
  // found a slip.
  absl::Status Check() const;

 private:
  // What all tasks of one table share.
  struct Side {
    const Pairing::Table& table;
    WantedColumns wanted;
    std::vector<HalfSet> closed_halves;
    std::vector<int> open_indexes;  // See RowView::TrueIndexes.
    // Where it meets the shared table; null in that one itself.
    const std::vector<Pairing::Stretch>* stretches = nullptr;
  };

  Side SideOf(const Pairing::Table& table) const;
  size_t kept_halves() const { return kept_.front().closed_halves.size(); }
  size_t streamed_halves() const { return streamed_.front().closed_halves.size(); }
  absl::Status Run(const Side& side, size_t closed, const StopSignal& stop,
                   ColorCounter::Deliver deliver);
  Entry* Line(size_t kept_task, size_t open) const;

  int n_;
  Tile tile_;
  Tools tools_;
  Pairing pairing_;
  std::vector<Side> kept_;
  std::vector<Side> streamed_;
  uint64_t kept_sum_ = 0;
};

}  // namespace nqueens::color::stems
