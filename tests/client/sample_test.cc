#include "ledger/sample.h"

#include <gtest/gtest.h>

#include "kernels/methods.h"

namespace nqueens {
namespace {

// Claims of the given weights, from the start of a count of N=24, with ids from 0.
std::vector<Claim> ClaimsOf(const std::vector<Weight>& weights) {
  const Problem problem = WithCut({.n = 24}, Cut::kClusters);
  const std::shared_ptr<const Planner> planner = *MakePlanner(problem);
  Spans rest = {planner->Whole()};
  std::vector<Claim> claims;
  claims.reserve(weights.size());
  for (const Weight weight : weights) {
    claims.push_back({.problem = problem,
                      .planner = planner,
                      .work = TakeFront(*planner, weight, rest),
                      .count = Count(8),
                      .id = std::ssize(claims)});
  }
  return claims;
}

TEST(ClaimSample, IfAllAreTooHeavyItOffersTheLightestWithSolutions) {
  std::vector<Claim> claims = ClaimsOf({90, 20, 40, 70});
  claims[1].count = Count();
  ClaimSample sample(3, 10, 1);
  for (const Claim& claim : claims) sample.Offer(claim);
  EXPECT_TRUE(sample.Picked().empty());
  EXPECT_EQ(sample.LightestPassedOver().value_or(Piece()).claim.id, 2);
}

TEST(ClaimSample, AClaimsChanceFollowsItsWeight) {
  const std::vector<Claim> claims = ClaimsOf({10, 90});
  int heavy = 0;
  for (int draw = 0; draw < 1000; ++draw) {
    ClaimSample sample(1, 1000, draw);
    for (const Claim& claim : claims) sample.Offer(claim);
    heavy += static_cast<int>(sample.Picked().at(0).claim.id);
    EXPECT_FALSE(sample.LightestPassedOver());
  }
  EXPECT_NEAR(heavy, 900, 80);  // Eight standard deviations.
}

}  // namespace
}  // namespace nqueens
