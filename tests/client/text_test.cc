#include "client/options/numbers.h"
#include "client/output/format.h"
#include "client/output/json.h"
#include "client/remote/address.h"
#include "tests/support/counting.h"

namespace nqueens {
namespace {

TEST(Numbers, LeadingZerosAreNotOctal) { EXPECT_EQ(ValueOf(ParseInteger("010", 0, 32)), 10); }

TEST(Address, TakesOnlyHostAndPort) {
  for (const char* text : {"localhost:1", "10.0.0.1:7468", "[::1]:7468"}) {
    EXPECT_EQ(ValueOf(Address::Parse(text)).ToString(), text);
  }
  for (const char* text : {"", "7468", ":7468", "host", "host:70000", "unix:/x:1", "::1:7468"}) {
    EXPECT_FALSE(Address::Parse(text).ok()) << text;
  }
}

TEST(Format, UsesUnitsThatSuitTheSize) {
  EXPECT_EQ(FormatDuration(185), "3m 05s");
  EXPECT_EQ(FormatDuration(187'200), "2d 04h");
  EXPECT_EQ(FormatRate(0.01 / 60), "1%/min");
  EXPECT_EQ(FormatPercent(0.99999), "99.9%");
  EXPECT_EQ(FormatProgress(0), "0.0%");
  EXPECT_EQ(FormatProgress(0.00001234), "0.0012%");
  EXPECT_EQ(FormatProgress(0.512345, 1 / 2.6e6), "51.234%");
}

TEST(Format, UsersTextStaysText) {
  EXPECT_EQ(FormatTable({{"a\033[2Jb\n", "c"}}), "a [2Jb   c\n");
  EXPECT_EQ(OneLine({{"name", "\"\\\n"}, {"x", HUGE_VAL}}), R"({"name":"\"\\\n","x":null})");
}

}  // namespace
}  // namespace nqueens
