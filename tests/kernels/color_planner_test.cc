#include "kernels/color/families/join/join.h"
#include "tests/support/color.h"
#include "tests/support/counting.h"

namespace nqueens::color {
namespace {

TEST(FamilyPlanner, RefusesWhatDoesNotExist) {
  for (const Problem& problem :
       {Problem{-1}, Problem{33}, Problem{.n = 11, .chunk = 0}, Problem{.n = 12, .chunk = 4096},
        RowSetProblem(8, 0x100), Problem{.n = 16, .chunk = 1, .row_set = 3}}) {
    EXPECT_TRUE(absl::IsInvalidArgument(MakePlanner(problem).status())) << Describe(problem);
  }
}

TEST(FamilyPlanner, KeysKeepTheirStoredFormat) {
  EXPECT_EQ((Position{0x01020304, 0x0506}.ToKey()), Key("\x00\x01\x02\x03\x04\x05\x06", 7));
  EXPECT_EQ(WholeOf({32})[0].end, Key("\x01\0\0\0\0\0\0", 7));
}

TEST(FamilyPlanner, ChunksAddUpToTheWhole) {
  const auto join = MakeJoinKernel({});
  Count sum;
  for (uint32_t chunk = 0; chunk < 4096; ++chunk)
    sum += CountWhole(*join, {.n = 15, .chunk = chunk});
  EXPECT_EQ(sum, Known(15));
}

TEST(FamilyPlanner, CutsOffAboutWhatIsAsked) {
  for (const int n : {16, 21, 28, 32}) {
    const auto planner = ValueOf(MakePlanner({n}));
    Spans rest = {planner->Whole()};
    const Weight tenth = WeighAll(*planner, rest) / 10;
    for (int i = 0; i < 9; ++i) {
      EXPECT_NEAR(WeighAll(*planner, TakeFront(*planner, tenth, rest)), tenth, tenth / 100) << n;
    }
  }
}

TEST(FamilyPlanner, DividesALongTerm) {
  const Problem problem = RowSetProblem(26, 0x30e5da);
  const auto planner = ValueOf(MakePlanner(problem));
  const auto join = MakeJoinKernel({});
  Count sum;
  int parts = 0;
  for (Spans rest = {planner->Whole()}; !rest.empty(); ++parts) {
    sum += CountSpans(*join, problem, TakeFront(*planner, 0, rest));
  }
  EXPECT_GE(parts, 3);
  EXPECT_EQ(sum, Count(14718694912));  // By ColorSplit.
}

}  // namespace
}  // namespace nqueens::color
