// The two textbook algorithms: slow, and plainly right.
#include <algorithm>
#include <vector>

#include "kernels/search/cpu_kernels.h"

namespace nqueens::search {
namespace {

// Whether the queen of row `index` may stand where it does, given those before it.
bool IsValid(const State& state, const std::vector<int>& columns, int index) {
  for (int earlier = 0; earlier < index; ++earlier) {
    if (AttackEachOther({state.rows[earlier], columns[earlier]},
                        {state.rows[index], columns[index]})) {
      return false;
    }
  }
  return (state.open[index] >> columns[index] & 1) != 0;
}

uint64_t Backtrack(const State& state, std::vector<int>& columns, int index, tree::Budget& budget) {
  if (index == state.size) return 1;
  uint64_t count = 0;
  for (columns[index] = 0; columns[index] < state.n && budget.Spend(tree::kTrySquareEffort);
       ++columns[index]) {
    if (IsValid(state, columns, index)) count += Backtrack(state, columns, index + 1, budget);
  }
  return count;
}

}  // namespace

uint64_t CountByBacktracking(const State& state, tree::Budget& budget) {
  std::vector<int> columns(state.size);
  return Backtrack(state, columns, 0, budget);
}

uint64_t CountByPermutations(const State& state, tree::Budget& budget) {
  const std::vector<tree::Step> free_columns = tree::StepsIn(state.free_columns);
  std::vector<int> columns(free_columns.begin(), free_columns.end());
  uint64_t count = 0;
  do {
    int valid = 0;
    while (valid < state.size && IsValid(state, columns, valid)) ++valid;
    count += valid == state.size ? 1 : 0;
  } while (std::next_permutation(columns.begin(), columns.end()) &&
           budget.Spend(tree::kTrySquareEffort));
  return count;
}

}  // namespace nqueens::search
