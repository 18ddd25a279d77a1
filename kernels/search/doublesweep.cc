// DoubleSweep (Kullmann) and DoubleSweep-light (Pantekis, James and Kullmann) on a CPU.
#include <cstdlib>

#include "kernels/search/cpu_kernels.h"
#include "kernels/search/propagation.h"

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
    if (!budget_.Spend(30)) return 0;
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

uint64_t PropagateAndBranch(State& state, tree::Budget& budget) {
  if (!budget.Spend(20 * state.size) || !Propagate(state)) return 0;
  if (state.size == 0) return 1;
  const int tightest = TightestRow(state);
  uint64_t count = 0;
  for (ColumnSet moves = state.open[tightest]; moves != 0; moves &= moves - 1) {
    State child = state;
    PlaceQueen(child, tightest, moves & -moves);
    count += PropagateAndBranch(child, budget);
  }
  return count;
}

}  // namespace

uint64_t CountByDoubleSweepLight(const State& state, tree::Budget& budget) {
  return state.n <= kMaxBoardSize ? LightSweep<uint64_t>(state, budget).CountAll()
                                  : LightSweep<Lines::Diagonals>(state, budget).CountAll();
}

uint64_t CountByDoubleSweep(const State& state, tree::Budget& budget) {
  State root = state;
  return PropagateAndBranch(root, budget);
}

}  // namespace nqueens::search
