#include "kernels/color/stems/cover/cover.h"

#include <random>
#include <set>

#include "gtest/gtest.h"
#include "kernels/color/clusters/box.h"
#include "kernels/color/stems/cover/stem_search.h"
#include "kernels/color/stems/plan.h"

namespace nqueens::color::stems {
namespace {

std::vector<HalfSet> RandomHalves(int width, int size, size_t most, std::mt19937& random) {
  std::vector<HalfSet> halves;
  std::ranges::sample(SubsetsOfSize(width, size), std::back_inserter(halves),
                      static_cast<ptrdiff_t>(1 + random() % most), random);
  return halves;
}

TEST(Covers, EndEachHalfOnceInTheLanesOfTheirBundles) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 120; ++trial) {
    const int width = 8 + trial % 9;
    const int lanes = 4 << trial % 3;
    const std::vector<HalfSet> halves = RandomHalves(width, 3 + trial % 5, 80, random);
    const Plan plan(FindCover({{2 * width, 1}, 5, lanes}, halves), lanes);
    EXPECT_TRUE(std::ranges::is_sorted(plan.branches, {}, &Plan::Branch::rows));
    std::multiset<HalfSet> ended;
    for (const Plan::Branch& stem : plan.branches) {
      for (const Bundle& bundle : stem.bundles) {
        for (int lane = 0; lane < bundle.members; ++lane) {
          const HalfSet rows =
              SetOf(stem.rows) + (1U << bundle.ends[0][lane]) + (1U << bundle.ends[1][lane]);
          EXPECT_EQ(rows, plan.members[bundle.first_member + lane]);
          ended.insert(rows);
        }
      }
    }
    ASSERT_EQ(ended, std::multiset(halves.begin(), halves.end())) << trial;
  }
}

TEST(Covers, GiveEachListedHalfAStemOfAllItsRows) {
  std::mt19937 random(2);
  for (int size = 0; size <= 12; ++size) {
    const std::vector<HalfSet> halves = RandomHalves(12, size, 50, random);
    std::multiset<HalfSet> listed;
    for (const Stem& stem : FindCover({{24, 0}, size, 0}, halves)) {
      EXPECT_EQ(stem.halves, std::vector{stem.row_set()});
      listed.insert(stem.row_set());
    }
    EXPECT_EQ(listed, std::multiset(halves.begin(), halves.end()));
  }
}

// Taking off the two outermost rows would make 210 stems.
TEST(Covers, HaveFewStemsAndAreTheSameEachTime) {
  const Crown crown = {{{24, 0}, 6, 16}, 0, HalfFamily{0, LowBits(12), 6}.Members()};
  const Cover cover = SearchStems(crown);
  EXPECT_LT(cover.size(), 80U);
  EXPECT_TRUE(std::ranges::equal(cover, SearchStems(crown), {}, &Stem::halves, &Stem::halves));
}

TEST(Patches, HoldEachHalfOnceAndAreNoLargerThanAsked) {
  const std::vector<HalfSet> halves = HalfFamily{0, LowBits(10), 5}.Members();
  const Cover cover = FindCover({{20, 0}, 5, 8}, halves);
  for (const size_t most : {1, 2, 7, 30, 100, 252}) {
    const std::vector<Cover> patches = CutIntoPatches(cover, most);
    std::multiset<HalfSet> held;
    for (const Cover& patch : patches) {
      const std::vector<HalfSet> members = Plan(patch, 8).members;
      EXPECT_LE(members.size(), most);
      held.insert(members.begin(), members.end());
    }
    EXPECT_EQ(held, std::multiset(halves.begin(), halves.end()));
    EXPECT_LT(patches.size() * most, 2 * halves.size());
  }
}

}  // namespace
}  // namespace nqueens::color::stems
