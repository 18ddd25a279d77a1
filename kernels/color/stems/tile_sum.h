#pragma once

#include <array>
#include <random>
#include <span>
#include <vector>

#include "kernels/color/stems/color_counter.h"
#include "kernels/color/stems/patch.h"

namespace nqueens::color::stems {

// The sum of one tile, in tasks of one closed class each. A color's closed rows follow from the
// other's open ones, so the tables of one side are *kept* before those of the other are *streamed*
// past them. The first pass keeps the shared table, and the recount streams it. If the memory is
// too small for that, each patch of one side meets each of the other in turn.
class TileSum {
 public:
  // What one thread works with. The table may be overrun by up to kLeastLines lines of columns.
  struct Tools {
    ColorCounter& counter;
    std::span<Entry> table;
    Pass pass = Pass::kFirst;
    SpotChecker* checker = nullptr;
    FaultHook fault_hook = nullptr;
  };
  static constexpr size_t kLeastLines = 4;

  // One table's entries for a patch of its side, and one closed half that a patch of the other
  // leaves.
  struct Task {
    size_t side;
    size_t table;
    std::array<const Patch*, 2> patches;  // By side.
    size_t closed;
  };

  // The tile must outlive it.
  TileSum(const Tile& tile, Tools tools);

  // Cancelled if it was stopped; OutOfRange if an entry passes 32 bits; DataLoss if a check fails.
  absl::StatusOr<BinSums> Sum(const StopSignal& stop);

  // For timing. A task that runs alone takes its usual time, but its sums mean nothing.
  size_t TasksOfTable(size_t side) const;
  Task RandomTask(size_t side, size_t table, std::mt19937_64& random) const;
  absl::Status Run(const Task& task, const StopSignal& stop);

 private:
  size_t streamed() const { return 1 - kept_; }
  std::array<size_t, 2> PatchSizes(const std::array<Cover, 2>& covers) const;
  absl::Status SumPatches(std::array<const Patch*, 2> patches, const StopSignal& stop);
  absl::Status Keep(const Task& task, const StopSignal& stop);
  absl::Status MultiplyIn(const Task& task, const StopSignal& stop);
  absl::Status Count(const Task& task, const StopSignal& stop, ColorCounter::Deliver deliver);
  Entry* Line(const Task& task, size_t kept_table, size_t closed, size_t member) const;

  const Tile& tile_;
  Tools tools_;
  size_t kept_;  // The side.
  std::array<SideView, 2> views_;
  std::array<std::vector<WantedColumns>, 2> wanted_;  // By side and table.
  std::array<std::vector<Patch>, 2> patches_;
  uint64_t kept_sum_ = 0;
  BinSums sums_;
};

}  // namespace nqueens::color::stems
