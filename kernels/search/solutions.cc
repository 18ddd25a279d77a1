#include "kernels/search/solutions.h"

#include <algorithm>

#include "kernels/search/propagation.h"

namespace nqueens::search {
namespace {

// False only if it has proved that there is none.
bool MayHaveSolution(State state, int64_t& nodes_left) {
  if (--nodes_left < 0) return true;
  if (!Propagate(state)) return false;
  if (state.size == 0) return true;

  const int tightest = TightestRow(state);
  for (ColumnSet moves = state.open[tightest]; moves != 0; moves &= moves - 1) {
    State child = state;
    PlaceQueen(child, tightest, moves & -moves);
    if (MayHaveSolution(child, nodes_left)) return true;
  }
  return false;
}

class SolutionWalk {
 public:
  SolutionWalk(const Problem& problem, const SolutionVisitor& visit)
      : board_(problem), visit_(visit), solution_(problem.n) {
    if (problem.wanted == Wanted::kUnique) symmetries_ = board_.Symmetries();
  }

  void Run() {
    State state = {board_.n(), board_.n(), AllColumns(board_.n())};
    for (int i = 0; i < state.n; ++i) {
      state.rows[i] = static_cast<uint8_t>(FromCenter(i));
      state.open[i] = board_.OpenIn(state.rows[i]);
    }
    if (state.n <= kLargestInDictionaryOrder) {
      Descend(state.TopDown());
    } else {
      DescendFreely(state);
    }
  }

 private:
  int FromCenter(int step) const {
    return board_.n() / 2 + (step % 2 == 0 ? step / 2 : -(step + 1) / 2);
  }

  // Going row by row from the top can spend ages in a large subtree that has no solution, which a
  // search that is free to pick its rows refutes at once.
  bool Descend(const State& state) {
    constexpr int kRowsWorthRefuting = 11;
    constexpr int64_t kNodesToRefute = 100'000;
    if (state.size == 0) return !IsFirstOfOrbit() || visit_(solution_);
    int64_t nodes_left = kNodesToRefute;
    if (state.size >= kRowsWorthRefuting && !MayHaveSolution(state, nodes_left)) return true;
    for (ColumnSet moves = state.open[0]; moves != 0; moves &= moves - 1) {
      solution_[state.rows[0]] = FirstColumn(moves);
      State child = state;
      PlaceQueen(child, 0, moves & -moves);
      if (!Descend(child)) return false;
    }
    return true;
  }

  // On larger boards the first solution in dictionary order takes seconds, or ages. Taking the
  // tightest row, and its squares from the center out, finds one at once.
  bool DescendFreely(const State& state) {
    if (state.size == 0) return !IsFirstOfOrbit() || visit_(solution_);
    if (State forced = state; !Propagate(forced)) return true;
    const int tightest = TightestRow(state);
    for (int step = 0; step < state.n; ++step) {
      const int column = FromCenter(step);
      if ((state.open[tightest] >> column & 1) == 0) continue;
      solution_[state.rows[tightest]] = column;
      State child = state;
      PlaceQueen(child, tightest, OnlyColumn(column));
      if (!DescendFreely(child)) return false;
    }
    return true;
  }

  bool IsFirstOfOrbit() const {
    return std::ranges::none_of(symmetries_, [&](Symmetry symmetry) {
      Solution image(solution_.size());
      for (int row = 0; row < board_.n(); ++row) {
        const Square queen = symmetry.Apply({row, solution_[row]}, board_.n());
        image[queen.row] = queen.column;
      }
      return image < solution_;
    });
  }

  Board board_;
  std::vector<Symmetry> symmetries_;
  const SolutionVisitor& visit_;
  Solution solution_;
};

}  // namespace

void VisitSolutions(const Problem& problem, const SolutionVisitor& visit) {
  SolutionWalk(problem, visit).Run();
}

}  // namespace nqueens::search
