#include <random>

#include "kernels/runtime/gpu_programs.h"
#include "kernels/runtime/probe.h"
#include "kernels/simt/emulator/emulator.h"
#include "kernels/stack/gpu/sieve.h"
#include "kernels/stack/stack_kernels.h"
#include "tests/support/counting.h"
#include "tests/support/devices.h"

namespace nqueens::stack::gpu {
namespace {

bool HasStack(const StackTree& stacks, const tree::Path& path) {
  const StopSignal never;
  tree::Budget ample(INT64_MAX, never);
  bool has_stack = false;
  SearchByCover(stacks, stacks.NodeAt(path), ample,
                [&](const std::vector<LayerId>& /*stack*/) { has_stack = true; });
  return has_stack;
}

// A mark too many would only cost time, and so show in no count.
TEST(Sieve, MarksJustTheNodesOfTwelveThatHaveAStack) {
  constexpr size_t kOfEachKind = 12;
  const StackTree stacks({12, Method::kStack});
  const std::vector<tree::Path> roots = stacks.Children("");
  std::minstd_rand random(1);
  std::array<std::vector<tree::Path>, 2> by_kind;
  while (by_kind[0].size() < kOfEachKind || by_kind[1].size() < kOfEachKind) {
    const std::vector<tree::Path> nodes = stacks.Children(roots[random() % roots.size()]);
    if (nodes.empty()) continue;
    const tree::Path& node = nodes[random() % nodes.size()];
    std::vector<tree::Path>& kind = by_kind[HasStack(stacks, node) ? 1 : 0];
    if (kind.size() < kOfEachKind) kind.push_back(node);
  }
  for (const uint32_t kind : {0, 1}) {
    simt::EmulatedGpu device(emulated::AllPrograms(), kind);
    Sieve sieve(device);
    for (const uint32_t mark : ValueOf(sieve.Sift(stacks, by_kind[kind], {})))
      EXPECT_EQ(std::min(mark, 1U), kind);
  }
}

TEST(GpuCover, CountsNodesOfThirteenWithStatesOfEverySize) {
  const KernelEntry entry = *EmulatedGpuDevice(0, {}).Find("cover");
  ASSERT_OK(Probe(entry, *entry.make(), {}));
}

// Work that a CPU has begun may end far below the depth at which nodes are frozen.
TEST(GpuCover, HasTheSubtotalsOfTheCpuInWorkThatIsCutAtAnyDepth) {
  const Problem problem = {7, Method::kStack};
  const StackTree stacks(problem);
  const std::unique_ptr<Kernel> card = EmulatedGpuDevice(1, {}).Find("cover")->make();
  const Span whole = tree::SpanOf("");
  const Outcome expected = ValueOf(CpuKernel("plain-cover")->Run(problem, {whole}, {}));
  int cuts = 0;
  for (std::vector<tree::Path> ahead = stacks.Children(""); !ahead.empty(); ++cuts) {
    const tree::Path cut = ahead.back();
    ahead.pop_back();
    std::ranges::copy(stacks.Children(cut), std::back_inserter(ahead));
    Outcome sum = ValueOf(card->Run(problem, {{whole.begin, cut}}, {}));
    const Outcome back = ValueOf(card->Run(problem, {{cut, whole.end}}, {}));
    AddTo(sum.subtotals, back.subtotals);
    EXPECT_EQ(sum.count + back.count, Count(4));
    EXPECT_EQ(sum.subtotals, expected.subtotals);
  }
  EXPECT_GT(cuts, 7);
}

}  // namespace
}  // namespace nqueens::stack::gpu
