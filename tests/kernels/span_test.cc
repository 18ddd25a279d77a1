#include "kernels/span.h"

#include <rapidcheck.h>

#include <bit>

#include "gtest/gtest.h"

namespace nqueens {
namespace {

// The model: bit i of a word stands for the position with the one-letter key 'A' + i.
Spans SpansOf(uint32_t bits) {
  Spans spans;
  for (int i = 31; i >= 0; --i) {
    if ((bits >> i & 1) == 0) continue;
    spans.push_back({Key(1, static_cast<char>('A' + i)), Key(1, static_cast<char>('B' + i))});
  }
  return Tidy(spans);
}

TEST(Spans, BehaveLikeSetsOfPositions) {
  EXPECT_TRUE(rc::check([](uint32_t left, uint32_t right) {
    RC_ASSERT(IsTidy(SpansOf(left)));
    RC_ASSERT(std::ssize(SpansOf(left)) == std::popcount(left & ~(left << 1)));
    RC_ASSERT(Union(SpansOf(left), SpansOf(right)) == SpansOf(left | right));
    RC_ASSERT(Subtract(SpansOf(left), SpansOf(right)) == SpansOf(left & ~right));
    RC_ASSERT(Contains(SpansOf(left), SpansOf(right)) == ((right & ~left) == 0));
    RC_ASSERT(Contains(SpansOf(left), SpansOf(left & right)));
  }));
}

TEST(Spans, AreUntidyIfEmptyTouchingOrUnsorted) {
  EXPECT_FALSE(IsTidy({{"a", "a"}}));
  EXPECT_FALSE(IsTidy({{"a", "b"}, {"b", "c"}}));
  EXPECT_FALSE(IsTidy({{"c", "d"}, {"a", "b"}}));
}

}  // namespace
}  // namespace nqueens
