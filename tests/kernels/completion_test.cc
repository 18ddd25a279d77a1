#include "kernels/completion/completion.h"

#include <numeric>
#include <random>
#include <set>

#include "hwy/targets.h"
#include "kernels/completion/solutions.h"
#include "tests/support/counting.h"

namespace nqueens::completion {
namespace {

bool IsSolution(const Solution& solution) {
  const auto n = static_cast<int>(solution.size());
  for (const int slope : {-1, 0, 1}) {
    std::vector<bool> is_taken(3 * n);
    for (int row = 0; row < n; ++row) {
      if (is_taken.at(n + solution[row] + slope * row)) return false;
      is_taken[n + solution[row] + slope * row] = true;
    }
  }
  return true;
}

// Returns whether there are solutions.
bool ExpectAgreement(const Residue& residue, int trial) {
  const StopSignal never;
  tree::Budget budget(INT64_MAX, never);
  const uint64_t expected = CountByTightestRow(residue, budget);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_EQ(CountByTightestLine(residue, budget), expected) << trial << hwy::TargetName(target);
    hwy::SetSupportedTargetsForTest(0);
  }
  return expected > 0;
}

// Narrow rows keep the count small, and one full row is too long for a lane.
TEST(Completion, TheVectorKernelAgreesWithThePlainOneOnEveryTarget) {
  std::mt19937 random(1);
  int nonzero = 0;
  for (int trial = 0; trial < 260; ++trial) {
    Residue residue = {trial % 65};
    const int gaps = 1 + trial % 4 * 5;
    for (int i = 0; i < residue.size; ++i) {
      residue.row_places[i] = i * gaps + static_cast<int>(random() % gaps);
      residue.column_places[i] = i * gaps + static_cast<int>(random() % gaps);
      residue.open[i] = i == 0 && trial % 2 == 0
                            ? AllColumns(residue.size)
                            : OnlyColumn(2 * i % (residue.size | 1) % residue.size);
      for (int more = residue.size < 12 ? 6 : residue.size < 30 ? 2 : 1; more > 0; --more)
        residue.open[i] |= OnlyColumn(static_cast<int>(random() % residue.size));
    }
    nonzero += ExpectAgreement(residue, trial) ? 1 : 0;
  }
  EXPECT_GT(nonzero, 100);
}

TEST(Completion, LongRowsAndColumnsThatCrossAreCountedLast) {
  std::mt19937 random(2);
  int nonzero = 0;
  for (int trial = 0; trial < 40; ++trial) {
    Residue residue = {18 + trial % 8};
    const int full_lines = 1 + trial % 3;
    for (int i = 0; i < residue.size; ++i) {
      residue.row_places[i] = residue.column_places[i] = i;
      residue.open[i] = AllColumns(i < full_lines ? residue.size : full_lines);
      for (int more = 0; more < 6; ++more)
        residue.open[i] |= OnlyColumn(static_cast<int>(random() % residue.size));
    }
    nonzero += ExpectAgreement(residue, trial) ? 1 : 0;
  }
  EXPECT_GT(nonzero, 20);
}

TEST(Completion, LargeBoardsGiveDistinctSolutions) {
  std::vector<int> sizes(100);
  std::iota(sizes.begin(), sizes.end(), 33);
  sizes.insert(sizes.end(), {1000, 65'537, kMaxCompletionSize});
  for (const int n : sizes) {
    std::set<Solution> seen;
    int visits = 0;
    VisitLargeBoard(n, [&](const Solution& solution) {
      EXPECT_TRUE(std::ssize(solution) == n && IsSolution(solution)) << n;
      seen.insert(solution);
      return ++visits < 5;
    });
    EXPECT_EQ(seen.size(), 5U) << n;
  }
}

}  // namespace
}  // namespace nqueens::completion
