#include "kernels/search/propagation.h"

#include <algorithm>
#include <cstdlib>

namespace nqueens::search {

void PlaceQueen(State& state, int index, ColumnSet queen) {
  const int row = state.rows[index];
  --state.size;
  state.free_columns ^= queen;
  for (int i = 0; i < state.size; ++i) {
    const int from = i < index ? i : i + 1;
    state.rows[i] = state.rows[from];
    state.open[i] = state.open[from] & ~Attacks(queen, std::abs(state.rows[i] - row));
  }
}

bool Propagate(State& state) {
  for (;;) {
    ColumnSet once = 0;
    ColumnSet twice = 0;
    ColumnSet queen = 0;
    int index = 0;
    for (int i = 0; i < state.size; ++i) {
      const ColumnSet open = state.open[i];
      if (open == 0) return false;
      twice |= once & open;
      once |= open;
      const bool is_forced = (open & (open - 1)) == 0;
      index = is_forced ? i : index;
      queen = is_forced ? open : queen;
    }
    if (once != state.free_columns) return false;
    if (queen == 0) {
      if (once == twice) return true;
      queen = OnlyColumn(FirstColumn(once ^ twice));
      while ((state.open[index] & queen) == 0) ++index;
    }
    PlaceQueen(state, index, queen);
  }
}

int TightestRow(const State& state) {
  const auto is_tighter = [](ColumnSet left, ColumnSet right) {
    return std::popcount(left) < std::popcount(right);
  };
  const ColumnSet* const open = state.open.data();
  return static_cast<int>(std::min_element(open, open + state.size, is_tighter) - open);
}

}  // namespace nqueens::search
