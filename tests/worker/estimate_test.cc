#include "worker/estimate.h"

#include "gtest/gtest.h"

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

}  // namespace
}  // namespace nqueens
