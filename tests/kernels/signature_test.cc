// Pins how much work each CPU kernel does on a fixed input. A refactoring must leave these numbers
// alone; a change of algorithm or of tuning updates them.
#include "hwy/targets.h"
#include "kernels/base/checked.h"
#include "kernels/runtime/devices.h"
#include "tests/support/devices.h"
#include "tests/support/frames.h"

namespace nqueens {
namespace {

static_assert(kIsChecked);

struct Signature {
  const char* kernel;
  Problem problem;
  // Placements tested, pairs counted, and nodes searched or their effort.
  std::array<uint64_t, 3> work;
};

TEST(Signatures, AreUnchanged) {
  const Problem clusters = color::ClustersProblem(15);
  const std::vector<Signature> signatures = {
      {"stems", clusters, {3474480, 5865850, 1082713}},
      {"stems-recount", clusters, {3472423, 5844775, 1097347}},
      {"stems", color::FramesProblem(16), {4820545, 17600848, 399677}},
      {"tally", clusters, {0, 0, 16267176}},
      {"tally", {14}, {0, 0, 2599262}},
      {"join", {15}, {0, 157183646, 0}},
      {"doublesweep", {11, Method::kSearch}, {0, 0, 633442}},
      {"bitmask", {11, Method::kSearch}, {0, 0, 40704}},
      {"doublesweep-light", {11, Method::kSearch}, {0, 0, 325650}},
      {"backtrack", {9, Method::kSearch}, {0, 0, 182880}},
      {"permutation", {9, Method::kSearch}, {0, 0, 300930}},
      {"cover", {10, Method::kStack}, {0, 0, 95167}},
      {"plain-cover", {10, Method::kStack}, {0, 0, 107450}},
      {"completion", {10, Method::kCompletion}, {0, 0, 37877}},
      {"plain-completion", {10, Method::kCompletion}, {0, 0, 4966000}},
      {"orbit", {14, Method::kHalfTurn}, {0, 0, 89380}},
      {"plain-orbit", {14, Method::kHalfTurn}, {0, 0, 1192660}},
  };
  // The width of a vector changes the work, and every machine has the emulated one.
  hwy::SetSupportedTargetsForTest(HWY_EMU128);
  for (const auto& [kernel, problem, work] : signatures) {
    work_done = {};
    CountWhole(*CpuKernel(kernel), problem);
    EXPECT_EQ(work_done, work) << kernel;
  }
  hwy::SetSupportedTargetsForTest(0);
  for (const KernelEntry& entry : CpuDevice(1, {}).kernels)
    EXPECT_GT(std::ranges::count(signatures, entry.name, &Signature::kernel), 0) << entry.name;
}

TEST(Assertions, AreOnInTheTests) {
  EXPECT_DEATH(color::Clustering(color::ClustersProblem(12)).BoxAt({}, {1, 1}), "the assertion");
}

}  // namespace
}  // namespace nqueens
