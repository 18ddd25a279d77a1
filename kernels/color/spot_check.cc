#include "kernels/color/spot_check.h"

#include "absl/strings/str_cat.h"

namespace nqueens::color {
namespace {

// A color rests this many times as long as its last check took. Both together then take under 2%.
constexpr int kRestFactor = 110;
// Of a check that is over before it has begun, for what picking and reading the entry cost.
constexpr std::chrono::microseconds kOverhead(10);

struct PlainSearch {
  uint64_t From(RowSet rows, uint64_t columns, uint64_t rising, uint64_t falling) const {
    if (rows == 0) return 1;
    if (SizeOf(rows) > 8 && stop.MustStop()) return 0;
    const int row = std::countr_zero(rows);
    const int from_bottom = kMaxBoardSize - 1 - row;
    const uint64_t own_color = uint64_t{0x55555555} << ((row + static_cast<int>(color)) % 2);
    uint64_t count = 0;
    for (uint64_t free = columns & own_color & ~obstacles.blocked[row] & ~(rising >> row) &
                         ~(falling >> from_bottom);
         free != 0; free &= free - 1) {
      const uint64_t queen = free & -free;
      count += From(rows & (rows - 1), columns ^ queen, rising | queen << row,
                    falling | queen << from_bottom);
    }
    return count;
  }

  Color color;
  const Obstacles& obstacles;
  const StopSignal& stop;
};

}  // namespace

uint64_t CountPlainly(const Spot& spot, const StopSignal& stop) {
  return PlainSearch{spot.color, *spot.obstacles, stop}.From(RowsOf(spot.rows),
                                                             RowsOf(spot.columns), 0, 0);
}

absl::Status SpotChecker::Check(const Spot& spot, uint64_t entry, const StopSignal& stop) {
  const Clock::time_point start = Clock::now();
  const uint64_t truth = CountPlainly(spot, stop);
  const Clock::time_point end = Clock::now();
  due_[static_cast<size_t>(spot.color)] = end + kRestFactor * (end - start + kOverhead);
  if (stop.MustStop()) return absl::CancelledError();
  if (entry == truth) return absl::OkStatus();
  return DeviceFault(absl::StrCat("it counted ", entry, " placements on the rows ",
                                  absl::Hex(RowsOf(spot.rows)), " and columns ",
                                  absl::Hex(RowsOf(spot.columns)), " of N=", spot.n,
                                  ", where there are ", truth));
}

}  // namespace nqueens::color
