#include <map>
#include <set>

#include "kernels/color/families/family.h"
#include "kernels/color/families/join/join.h"
#include "kernels/color/families/tally/tally.h"
#include "tests/support/color.h"
#include "tests/support/counting.h"

namespace nqueens::color {
namespace {

// Families and their sums, straight from their definition in docs/reference/color-method.md. Stored
// subproblems depend on it.
class FamiliesByDefinition {
 public:
  explicit FamiliesByDefinition(int n) : n_(n) {}

  std::map<RowSet, uint64_t> Sums() const {
    std::map<RowSet, uint64_t> sums;
    for (const auto& [rows, columns] : WhiteLinesOfSolutions(n_)) {
      if (Rank(columns) < Rank(rows)) continue;
      sums[LeastRelative(rows)] += Rank(columns) > Rank(rows) ? 2 : 1;
    }
    return sums;
  }

 private:
  uint32_t RingOrder(HalfSet set) const {
    const int width = n_ / 2;
    uint32_t least = set;
    for (int turn = 0; turn < width; ++turn) {
      set = (set >> 1 | set << (width - 1)) & LowBits(width);
      for (const HalfSet image : {set, Reversed(set, width)}) {
        least = std::min({least, image, n_ % 2 == 0 ? image ^ LowBits(width) : image});
      }
    }
    return least;
  }

  uint32_t Rank(RowSet lines) const {
    const Halves halves = HalvesOf(lines);
    return std::min(RingOrder(halves.odd), RingOrder(n_ % 2 == 0 ? halves.even : halves.odd));
  }

  bool HasLink(RowSet rows) const {
    const auto is_like_first = [&](int row) { return (rows >> row & 1) == (rows & 1); };
    if (n_ % 2 == 1) return is_like_first(1);
    const int queens = (rows & 1) == 1 ? SizeOf(rows) : n_ - SizeOf(rows);
    return queens < n_ / 2 || (queens == n_ / 2 && (is_like_first(1) || is_like_first(n_ - 1)));
  }

  RowSet LeastRelative(RowSet start) const {
    const int edge = 1 + n_ % 2;
    std::set<RowSet> found;
    for (std::vector<RowSet> open = {start}; !open.empty();) {
      const RowSet rows = open.back();
      open.pop_back();
      if (!found.insert(rows).second) continue;
      open.push_back(Reversed(rows, n_));
      if (n_ % 2 == 0) open.push_back(rows ^ LowBits(n_));
      if (HasLink(rows))
        open.push_back((rows & LowBits(edge)) | Reversed(rows >> edge, n_ - edge) << edge);
    }
    return *found.begin();
  }

  int n_;
};

TEST(ColorKernels, GiveEveryFamilyAsDefined) {
  for (int n = 6; n <= 13; ++n) {
    std::map<RowSet, uint64_t> sums = FamiliesByDefinition(n).Sums();
    for (const auto& kernel : {MakeJoinKernel({}), MakeTallyKernel({})}) {
      for (RowSet rows = 0; rows <= LowBits(n); ++rows) {
        const Spans work = {{Position{rows}.ToKey(), Position{rows + 1}.ToKey()}};
        ASSERT_EQ(CountSpans(*kernel, {n}, work), Count(sums[rows])) << n << " " << rows;
      }
    }
  }
}

TEST(Families, HoldEachOrbitOnceAndShareTablesWithinOneRectangle) {
  for (int n = 14; n <= 19; ++n) {
    std::multiset<RowSet> members;
    std::multiset<RowSet> leaders;
    for (RowSet rows = 0; rows <= LowBits(n); ++rows) {
      if (IsFeasible(n, rows) && LeaderOf(n, rows) == rows) leaders.insert(rows);
      const std::vector<Term> family = TermsAt({n}, kNoObstacles, rows);
      for (const Term& term : family) members.insert(LeaderOf(n, term.Rows(Color::kWhite)));
      for (size_t i = 1; i < family.size(); ++i) {
        ASSERT_TRUE(ShareTable(family[i - 1], family[i], Color::kWhite) ||
                    ShareTable(family[i - 1], family[i], Color::kBlack))
            << n << " " << rows;
        ASSERT_EQ(family[i].EvenSets(), family[0].EvenSets());
        ASSERT_EQ(family[i].OddSets(0, kHalfSetEnd), family[0].OddSets(0, kHalfSetEnd));
      }
    }
    EXPECT_EQ(members, leaders) << n;
  }
}

TEST(ColorKernels, CountWholeBoardsByPlainTermsToo) {
  for (const auto& kernel : {MakeJoinKernel({}), MakeTallyKernel({})}) {
    for (int n = 0; n <= 15; ++n) {
      EXPECT_EQ(CountWhole(*kernel, {.n = n, .has_plain_terms = true}), Known(n)) << n;
    }
  }
}

TEST(ColorKernels, AgreeOnFamiliesOfTheLargestBoards) {
  std::mt19937 random(3);
  for (int n = 29; n <= 32; ++n) {
    const Spans work = NarrowStripOfFamily(n, n / 4, 1, random);
    const Count expected = CountSpans(*MakeTallyKernel({}), {n}, work);
    EXPECT_NE(expected, Count());
    EXPECT_EQ(CountSpans(*MakeJoinKernel({}), {n}, work), expected) << n;
  }
}

}  // namespace
}  // namespace nqueens::color
