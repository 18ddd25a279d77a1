#include "kernels/answer.h"

#include "gmock/gmock.h"
#include "kernels/solutions.h"
#include "kernels/solve.h"
#include "tests/support/boards.h"
#include "tests/support/counting.h"

namespace nqueens {
namespace {

std::vector<Solution> Listed(const Problem& problem) {
  std::vector<Solution> solutions;
  const absl::Status status = VisitSolutions(problem, [&](const Solution& solution) {
    solutions.push_back(solution);
    return true;
  });
  EXPECT_EQ(status, absl::OkStatus());
  return solutions;
}

// The first of each orbit, by the definition.
std::vector<Solution> PlainUniqueSolutions(const Problem& problem) {
  std::vector<Solution> solutions = PlainSolutions(problem);
  std::erase_if(solutions, [&](const Solution& solution) {
    return std::ranges::any_of(Board(problem).Symmetries(), [&](Symmetry symmetry) {
      Solution image(problem.n);
      for (int row = 0; row < problem.n; ++row) {
        const Square square = symmetry.Apply({row, solution[row]}, problem.n);
        image[square.row] = square.column;
      }
      return image < solution;
    });
  });
  return solutions;
}

// OEIS A002562.
TEST(Answer, UniqueCountsAreTheKnownOnes) {
  const std::array unique = {1, 1, 0, 0, 1, 2, 1, 6, 12, 46, 92, 341, 1787, 9233, 45752};
  for (int n = 0; n < std::ssize(unique); ++n) {
    EXPECT_EQ(ValueOf(Solve({.n = n, .wanted = Wanted::kUnique})).count, Count(unique[n])) << n;
  }
}

TEST(Answer, RandomBoardsAgreeWithTheDefinitions) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    SCOPED_TRACE(trial);
    Problem problem = RandomBoard(1 + trial % 9, random);
    const std::vector<Solution> all = PlainSolutions(problem);
    ASSERT_EQ(Listed(problem), all);

    problem.wanted = Wanted::kByColumn;
    std::vector<Count> by_column(problem.n);
    for (const Solution& solution : all) by_column[solution[0]] += Count(1);
    ASSERT_EQ(ValueOf(Solve(problem)).by_column, by_column);

    problem.wanted = Wanted::kBySquare;
    std::vector<Count> by_square(problem.n * problem.n);
    for (const Solution& solution : all) {
      for (int row = 0; row < problem.n; ++row)
        by_square[row * problem.n + solution[row]] += Count(1);
    }
    if (trial % 4 == 0) {
      ASSERT_EQ(ValueOf(Solve(problem)).by_square, by_square);
    }

    problem.wanted = Wanted::kUnique;
    const std::vector<Solution> unique = PlainUniqueSolutions(problem);
    ASSERT_EQ(Listed(problem), unique);
    ASSERT_EQ(ValueOf(Solve(problem)).count, Count(unique.size()));
  }
}

TEST(Answer, CountsBySquareMustAddUpAlongEveryLine) {
  // The parts are the whole, the squares 0,0, 0,1 and 1,1, and the two turns.
  const auto conclude = [](uint64_t center) {
    return Conclude({.n = 4, .wanted = Wanted::kBySquare},
                    std::array{Count(2), Count(0), Count(1), Count(center), Count(2), Count(2)});
  };
  EXPECT_EQ(ValueOf(conclude(0)).by_square[13], Count(1));
  EXPECT_THAT(std::string(conclude(1).status().message()), testing::HasSubstr("row 1 makes 4"));
}

TEST(Solutions, ComeWholeAndInOrderOnBoardsLargeEnoughToBePruned) {
  const std::vector<Solution> solutions = Listed({13});
  EXPECT_EQ(Count(solutions.size()), Known(13));
  EXPECT_EQ(std::ranges::adjacent_find(solutions, std::greater_equal()), solutions.end());
}

TEST(Answer, ATotalWithNothingPublishedMustStillPassTheSymmetryCheck) {
  const auto conclude = [](uint64_t total) {
    return Conclude({.n = 6,
                     .method = Method::kSearch,
                     .blocked = std::vector<ColumnSet>(6),
                     .wanted = Wanted::kUnique},
                    std::array{Count(total), Count(4), Count(0)});
  };
  EXPECT_EQ(ValueOf(conclude(4)).count, Count(1));
  EXPECT_THAT(std::string(conclude(6).status().message()), testing::HasSubstr("SYMMETRY CHECK"));
}

}  // namespace
}  // namespace nqueens
