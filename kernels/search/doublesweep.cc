// DoubleSweep (Kullmann) and DoubleSweep-light (Pantekis, James and Kullmann) on a CPU.
#include <cstdlib>

#include "kernels/search/cpu_kernels.h"
#include "kernels/tree/lines/tightest_line.h"

namespace nqueens::search {
namespace {

// `Diagonals` has a bit for each of a board's diagonals.
template <typename Diagonals>
class LightSweep {
 public:
  LightSweep(const State& state, tree::Budget& budget) : state_(state), budget_(budget) {}

  uint64_t CountAll() { return state_.size == 0 ? 1 : Advance(0, {}, state_.open[0]); }

 private:
  struct Taken {
    ColumnSet columns;
    Diagonals rising;
    Diagonals falling;
  };

  uint64_t Advance(int index, const Taken& before, ColumnSet moves) {
    if (!budget_.Spend(tree::kSweepEffort)) return 0;
    NQUEENS_ASSERT(index < state_.size && (moves & before.columns) == 0);
    uint64_t count = 0;
    for (; moves != 0; moves &= moves - 1) {
      Taken taken = before;
      int next = index;
      ColumnSet open = moves & -moves;
      while (std::has_single_bit(open) && next + 1 < state_.size) {
        taken.columns |= open;
        taken.rising |= Diagonals{open} << state_.rows[next];
        taken.falling |= Diagonals{open} << (state_.n - 1 - state_.rows[next]);
        const int row = state_.rows[++next];
        open = state_.open[next] & ~taken.columns &
               ~static_cast<ColumnSet>(taken.rising >> row | taken.falling >> (state_.n - 1 - row));
      }
      if (open != 0) count += next + 1 == state_.size ? 1 : Advance(next, taken, open);
    }
    return count;
  }

  const State& state_;
  tree::Budget& budget_;
};

}  // namespace

uint64_t CountByDoubleSweepLight(const State& state, tree::Budget& budget) {
  return state.n <= kMaxBoardSize ? LightSweep<uint64_t>(state, budget).CountAll()
                                  : LightSweep<Lines::Diagonals>(state, budget).CountAll();
}

uint64_t CountByDoubleSweep(const State& state, tree::Budget& budget) {
  NQUEENS_ASSERT(std::popcount(state.free_columns) == state.size);
  tree::Residue residue = {state.size};
  ColumnSet free = state.free_columns;
  for (int index = 0; index < state.size; ++index, free &= free - 1) {
    residue.row_places[index] = state.rows[index];
    residue.column_places[index] = FirstColumn(free);
    for (int row = 0; row < state.size; ++row)
      residue.open[row] |= (state.open[row] >> FirstColumn(free) & 1) << index;
  }
  return tree::CountByTightestLine(residue, budget);
}

}  // namespace nqueens::search
