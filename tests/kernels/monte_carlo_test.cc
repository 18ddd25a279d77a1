#include "kernels/search/monte_carlo.h"

#include "tests/support/counting.h"

namespace nqueens::search {
namespace {

TEST(MonteCarlo, AdmitsTheKnownCountsAndNoneThatAreATenthOff) {
  for (const int n : {8, 13, 17, 20}) {
    const Guess guess = GuessSolutions({n}, n, 1).value_or(Guess());
    EXPECT_TRUE(guess.Admits(Known(n).ToDouble())) << n;
    EXPECT_FALSE(guess.Admits(1.1 * Known(n).ToDouble())) << n;
  }
}

TEST(MonteCarlo, HasNoGuessWithoutSolutionsOrForOtherProblems) {
  EXPECT_FALSE(GuessSolutions({3}, 1, 1));
  EXPECT_FALSE(GuessSolutions({7, Method::kStack}, 1, 1));
}

}  // namespace
}  // namespace nqueens::search
