#include <numeric>

#include "kernels/runtime/local_run.h"
#include "kernels/solve.h"
#include "tests/support/counting.h"

namespace nqueens {
namespace {

TEST(Shards, TileEveryKindOfLine) {
  for (const Problem& problem :
       {Problem{0}, Problem{1}, Problem{3}, Problem{14}, Problem{23},
        Problem{.n = 20, .chunk = 870}, WithCut({2}, Cut::kClusters), WithCut({16}, Cut::kClusters),
        WithCut({25}, Cut::kTransposed), WithCut({0}, Cut::kFrames), WithCut({14}, Cut::kFrames),
        WithCut({26}, Cut::kFramesSecond), Problem{12, Method::kSearch},
        Problem{7, Method::kStack}}) {
    for (const LocalPart& part : ValueOf(WholePartsOf(problem))) {
      for (const int64_t shards : {1, 2, 7}) {
        Spans left = part.work;
        for (int64_t index = 0; index < shards; ++index) {
          const Spans shard = ShardOf(*part.planner, index, shards);
          ASSERT_TRUE(IsTidy(shard) && Contains(left, shard)) << Describe(part.problem);
          left = Subtract(left, shard);
        }
        EXPECT_TRUE(left.empty()) << Describe(part.problem);
      }
    }
  }
}

TEST(Shards, AHundredAreExpectedToCostAboutTheSame) {
  for (const Problem& problem :
       {Problem{22}, WithCut({22}, Cut::kClusters), WithCut({25}, Cut::kClusters),
        WithCut({26}, Cut::kFrames), WithCut({28}, Cut::kFramesSecond)}) {
    const auto planner = ValueOf(MakePlanner(problem));
    std::vector<Weight> weights;
    for (int64_t index = 0; index < 100; ++index) {
      Weight& weight = weights.emplace_back();
      for (const Span& span : ShardOf(*planner, index, 100)) weight += planner->WeighClosely(span);
    }
    const Weight mean = std::reduce(weights.begin(), weights.end()) / 100;
    for (const Weight weight : weights)
      EXPECT_NEAR(weight / mean, 1, 0.2) << DescribeWithCut(problem);
  }
}

// Whoever checks the cover keeps these stretches in memory.
TEST(Shards, TakenInOrderLeaveNoMoreStretchesThanTwoOfThemHave) {
  const auto planner = ValueOf(MakePlanner(WithCut({24}, Cut::kClusters)));
  const size_t of_one = ShardOf(*planner, 0, 100).size();
  Spans seen;
  for (int64_t index = 0; index < 100; ++index) {
    seen = Union(seen, ShardOf(*planner, index, 100));
    ASSERT_LE(seen.size(), 2 * of_one) << index;
  }
  EXPECT_EQ(seen, Spans{planner->Whole()});
}

// Shards of one count may be run by different releases.
TEST(Shards, KeepTheirStoredMeaning) {
  std::vector<uint32_t> digests;
  for (const Problem& problem : {Problem{18}, Problem{26}, WithCut({21}, Cut::kClusters),
                                 WithCut({28}, Cut::kClusters), WithCut({29}, Cut::kTransposed),
                                 Problem{16, Method::kSearch}, Problem{28, Method::kHalfTurn},
                                 WithCut({24}, Cut::kFramesSecond), WithCut({30}, Cut::kFrames)}) {
    uint32_t& digest = digests.emplace_back();
    for (const Span& span : ShardOf(*ValueOf(MakePlanner(problem)), 42, 100)) {
      for (const char byte : span.begin + span.end)
        digest = 31 * digest + static_cast<uint8_t>(byte);
    }
  }
  EXPECT_EQ(digests,
            (std::vector<uint32_t>{2647464191, 288047212, 3079180798, 2337828361, 695013244,
                                   545509971, 2858562996, 1595876907, 3787892779}));
}

TEST(Solve, CanBeWatchedAndStopped) {
  std::vector<double> shares;
  SolveOptions options = {.threads = 3,
                          .on_progress = [&](double share) { shares.push_back(share); }};
  EXPECT_EQ(ValueOf(Solve({17}, options)).count, Known(17));
  EXPECT_TRUE(std::ranges::is_sorted(shares));
  EXPECT_NEAR(shares.back(), 1, 1e-6);

  StopSignal stop;
  options = {.threads = 2, .stop = &stop, .on_progress = [&](double /*share*/) { stop.Stop(); }};
  EXPECT_TRUE(absl::IsCancelled(Solve({23}, options).status()));
}

}  // namespace
}  // namespace nqueens
