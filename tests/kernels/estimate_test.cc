#include "kernels/runtime/estimate.h"

#include "kernels/base/clock.h"
#include "kernels/runtime/probe.h"
#include "tests/support/devices.h"
#include "tests/support/frames.h"

namespace nqueens {
namespace {

constexpr double kMostSeconds = 45;

Estimate Precise(double seconds) { return {.seconds = seconds, .error = 0.085, .samples = 200}; }

TEST(HasSampledEnough, ALongCountGetsAllOfTheTime) {
  EXPECT_FALSE(HasSampledEnough(Precise(40'000), 44, kMostSeconds));
  EXPECT_TRUE(HasSampledEnough(Precise(40'000), 46, kMostSeconds));
}

TEST(HasSampledEnough, AShorterCountGetsAHundredthOfItsOwn) {
  EXPECT_FALSE(HasSampledEnough(Precise(2000), 19, kMostSeconds));
  EXPECT_TRUE(HasSampledEnough(Precise(2000), 21, kMostSeconds));
  EXPECT_FALSE(HasSampledEnough(Precise(100), 5, kMostSeconds));
  EXPECT_TRUE(HasSampledEnough(Precise(100), 6, kMostSeconds));
}

TEST(HasSampledEnough, ADoubtfulEstimateGoesOnUnlessTheCountWouldBeQuicker) {
  EXPECT_FALSE(HasSampledEnough({.seconds = 100, .error = 0.2, .samples = 200}, 44, kMostSeconds));
  EXPECT_FALSE(HasSampledEnough({.seconds = 100, .error = 0.085, .samples = 9}, 44, kMostSeconds));
  EXPECT_TRUE(HasSampledEnough({.seconds = 1, .error = 0.2, .samples = 9}, 3, kMostSeconds));
}

class EstimateByWork : public testing::Test {
 protected:
  EstimateByWork() { work_is_time = true; }
  ~EstimateByWork() override { work_is_time = false; }

  static double WorkOf(const Problem& problem, const Spans& work) {
    const double start = ThreadSeconds();
    ValueOf(CountAll(*CpuKernel("stems"), problem, work, {}));
    return ThreadSeconds() - start;
  }
};

TEST_F(EstimateByWork, StemsForeseesTheWorkOfAWholeCount) {
  for (const Problem& problem : {color::ClustersProblem(18), color::FramesProblem(18)}) {
    const double work = WorkOf(problem, {ValueOf(MakePlanner(problem))->Whole()});
    const Estimate estimate = ValueOf(EstimateTime(problem, {CpuDevice(1, {})}, 3));
    EXPECT_NEAR(estimate.seconds / work, 1, 0.25) << DescribeWithCut(problem);
  }
}

TEST_F(EstimateByWork, RehearsalsOfAHeavyUnitAverageToItsWork) {
  constexpr int kRehearsals = 60;
  const Problem problem = color::ClustersProblem(26);
  const std::shared_ptr<const Planner> planner = ValueOf(MakePlanner(problem));
  std::mt19937 random(1);
  Spans unit;
  do {
    unit = color::RandomPieceOfUnit(problem, 6, color::Clustering(problem).outer_rows(), random);
  } while (WeighAll(*planner, unit) < 0.15);
  const std::unique_ptr<Kernel> kernel = CpuKernel("stems");
  double sum = 0;
  for (int i = 0; i < kRehearsals; ++i)
    sum += ValueOf(kernel->Rehearse(problem, unit, {})).value_or(0);
  EXPECT_NEAR(sum / kRehearsals / WorkOf(problem, unit), 1, 0.25);
}

}  // namespace
}  // namespace nqueens
