// The installed entries answer every problem that the command line does.
#include <set>

#include "kernels/constraints.h"
#include "kernels/solutions.h"
#include "kernels/solve.h"
#include "tests/support/counting.h"

namespace nqueens {
namespace {

std::vector<Solution> ListedBy(const Problem& problem, size_t most = SIZE_MAX) {
  std::vector<Solution> solutions;
  const auto keep = [&](const Solution& solution) {
    solutions.push_back(solution);
    return solutions.size() < most;
  };
  EXPECT_EQ(VisitSolutions(problem, keep), absl::OkStatus());
  EXPECT_EQ(std::set(solutions.begin(), solutions.end()).size(), solutions.size());
  return solutions;
}

Constraints QueensOf(const Solution& solution) {
  Constraints board = {static_cast<int>(solution.size())};
  for (int row = 0; row < board.n; ++row) board.queens.push_back({row, solution[row]});
  return board;
}

// A solution, less the queens of its first rows.
Constraints Loosened(int n, int open_rows) {
  Constraints board = QueensOf(ListedBy({n}, 1).at(0));
  board.queens.erase(board.queens.begin(), board.queens.begin() + open_rows);
  return board;
}

// By colors, the board of 30 would take hours, and that of 36 would be refused.
TEST(Library, SolveChoosesTheMethodOfAConstrainedBoard) {
  for (const int n : {30, 36, 64}) {
    const Problem problem = ValueOf(Loosened(n, 14).AsProblem());
    EXPECT_EQ(ValueOf(Solve(problem)).count, Count(ListedBy(problem).size())) << n;
  }
  EXPECT_EQ(ValueOf(Solve({.n = 6, .wanted = Wanted::kByColumn})).by_column[1], Count(1));
  EXPECT_TRUE(absl::IsInvalidArgument(Solve({.n = 33}).status()));
}

TEST(Library, AWideBoardIsCountedAndListedAsACompletion) {
  const Constraints board = Loosened(100, 14);
  const Problem problem = ValueOf(board.AsProblem());
  const std::vector<Solution> solutions = ListedBy(problem);
  EXPECT_GT(solutions.size(), 1U);
  EXPECT_EQ(ValueOf(Solve(problem)).count, Count(solutions.size()));
  for (const Solution& columns : solutions) {
    Constraints full = board;
    for (int i = 0; i < problem.n; ++i)
      full.queens.push_back({problem.row_places[i], problem.column_places[columns[i]]});
    ASSERT_TRUE(full.IsSolved());
  }
  EXPECT_FALSE((Constraints{8, {{8, 0}}}.AsProblem().ok()));
}

TEST(Library, ListsJustTheSolutionsThatATurnKeeps) {
  for (const int n : {0, 1, 5, 12, 13}) {
    for (const Method turn : {Method::kHalfTurn, Method::kQuarterTurn}) {
      const std::vector<Solution> solutions = ListedBy({n, turn});
      EXPECT_EQ(ValueOf(Solve({n, turn})).count, Count(solutions.size())) << n;
      for (const Solution& solution : solutions) {
        ASSERT_TRUE(n == 0 || QueensOf(solution).IsSolved());
        for (int row = 0; row < n; ++row) {
          ASSERT_EQ(solution[n - 1 - row], n - 1 - solution[row]);
          ASSERT_TRUE(turn == Method::kHalfTurn || solution[solution[row]] == n - 1 - row);
        }
      }
    }
  }
}

TEST(Library, ListsLargeBoardsAndRefusesWhatItCannotList) {
  for (const int n : {33, 65, 1000}) {
    const std::vector<Solution> solutions = ListedBy({n}, 3);
    ASSERT_EQ(solutions.size(), 3U);
    for (const Solution& solution : solutions) EXPECT_TRUE(QueensOf(solution).IsSolved());
  }
  for (const Problem& problem : {Problem{-1},
                                 {kMaxCompletionSize + 1},
                                 {5, Method::kStack},
                                 {.n = 14, .chunk = 3},
                                 {.n = 65, .wanted = Wanted::kUnique},
                                 {.n = 4, .blocked = {1}},
                                 {65, Method::kHalfTurn}}) {
    EXPECT_TRUE(absl::IsInvalidArgument(VisitSolutions(problem, [](const Solution&) {
      return false;
    }))) << Describe(problem);
  }
  EXPECT_FALSE(
      VisitStacks({1000, Method::kStack}, [](std::span<const Solution>) { return false; }).ok());
}

}  // namespace
}  // namespace nqueens
