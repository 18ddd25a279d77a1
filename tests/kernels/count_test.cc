#include "kernels/count.h"

#include "gtest/gtest.h"

namespace nqueens {
namespace {

TEST(Count, HoldsMoreThan64Bits) {
  const Count sum = Count(UINT64_MAX) + Count(10452175870118606713U);
  EXPECT_EQ(sum.ToString(), "28898919943828158328");
  EXPECT_EQ(Count::Parse("28898919943828158328"), sum);
}

TEST(Count, OverflowSticksInsteadOfWrapping) {
  const Count huge = Count(UINT64_MAX) * UINT64_MAX;
  EXPECT_FALSE(huge.overflowed());
  EXPECT_TRUE((huge + huge).overflowed());
  EXPECT_TRUE((huge * 2).overflowed());
  EXPECT_TRUE(((huge + huge) * 0 + Count(1)).overflowed());
  EXPECT_EQ(Count::Parse((huge * 2).ToString()), std::nullopt);
}

TEST(Count, ParsesOnlyDigitsThatFit) {
  for (const char* text :
       {"", "-1", "+1", " 1", "1e3", "0x10", "1.0", "340282366920938463463374607431768211456"}) {
    EXPECT_EQ(Count::Parse(text), std::nullopt) << text;
  }
}

}  // namespace
}  // namespace nqueens
