#include "hwy/targets.h"
#include "kernels/board/published.h"
#include "kernels/runtime/devices.h"
#include "tests/support/counting.h"
#include "tests/support/devices.h"

namespace nqueens {
namespace {

// Light enough for an emulated processor; see tests/extra/bochs.
TEST(EveryVectorTarget, GivesTheKnownCountsWithEveryKernel) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    std::cout << "Testing " << hwy::TargetName(target) << '\n';
    for (const KernelEntry& entry : CpuDevice(1, {}).kernels) {
      const int n = entry.method == Method::kColor ? 13 : entry.method == Method::kStack ? 7 : 9;
      const Problem problem = WithCut({n, entry.method}, entry.cuts.front());
      EXPECT_EQ(CountWhole(*entry.make(), problem), PublishedCount(problem))
          << entry.name << " on " << hwy::TargetName(target);
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

// As on an Arm processor without AES.
TEST(VectorTargets, TheBaselineIsNamedWhenHighwayListsNone) {
  hwy::SetSupportedTargetsForTest(HWY_SSSE3);
  EXPECT_EQ(VectorTargetName(), hwy::TargetName(HWY_STATIC_TARGET));
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace nqueens
