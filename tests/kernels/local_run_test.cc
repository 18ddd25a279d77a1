#include "kernels/runtime/local_run.h"

#include "kernels/runtime/devices.h"
#include "kernels/runtime/sampler.h"
#include "tests/support/counting.h"

namespace nqueens {
namespace {

// The share that is sampled, and the time of its checks as a share of the count's.
std::pair<double, double> Sample(double share, bool is_thrifty, double slowdown) {
  constexpr Weight kTotal = 1000;
  Sampler sampler(kTotal, is_thrifty);
  Weight sampled = 0;
  for (Weight left = kTotal; left > 0;) {
    Sampler::Piece piece = sampler.Next(share, 10);
    piece.weight = std::min(piece.weight, left);
    sampler.NoteLent(piece);
    left -= piece.weight;
    if (!piece.is_sample) continue;
    sampled += piece.weight;
    sampler.NoteCheck(piece.weight, piece.weight, piece.weight * slowdown);
  }
  return {sampled / kTotal, sampled * slowdown / kTotal};
}

TEST(Sampler, TakesItsShare) {
  for (const double share : {0.0, 0.02, 0.3, 0.9, 1.0})
    EXPECT_NEAR(Sample(share, false, 6).first, share, share / 10);
  EXPECT_NEAR(Sample(0.02, true, 1).first, 0.02, 0.002);
}

TEST(Sampler, AThriftyOneCostsUnderFivePercent) {
  for (const double slowdown : {1, 3, 6, 10}) {
    EXPECT_GT(Sample(0.02, true, slowdown).second, 0.015);
    EXPECT_LT(Sample(0.02, true, slowdown).second, 0.05);
  }
}

class OffByEight final : public Kernel {
 public:
  explicit OffByEight(std::unique_ptr<Kernel> kernel) : kernel_(std::move(kernel)) {}

  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) override {
    absl::StatusOr<Outcome> outcome = kernel_->Run(problem, work, stop);
    outcome->count += Count(8);
    return outcome;
  }

 private:
  std::unique_ptr<Kernel> kernel_;
};

TEST(LocalRun, ChecksAllItsWorkWithAnotherKernelAndStopsAtADifference) {
  Device cpu = CpuDevice(2, {});
  cpu.Choose("join");
  std::vector<LocalResult> results;
  const LocalRun run = {.record =
                            [&](const LocalResult& result) {
                              results.push_back(result);
                              return absl::OkStatus();
                            },
                        .verify_share = [] { return 1.0; }};
  EXPECT_EQ(ValueOf(RunLocally(ValueOf(WholePartsOf({13})), {&cpu, 1}, run)).front(), Known(13));
  for (const LocalResult& result : results) {
    EXPECT_TRUE(result.check && result.check->kernel != result.kernel && !result.IsDisputed());
  }
  KernelEntry& join = cpu.kernels.front();
  join.make = [make = join.make] { return std::make_unique<OffByEight>(make()); };
  EXPECT_TRUE(absl::IsDataLoss(RunLocally(ValueOf(WholePartsOf({13})), {&cpu, 1}, run).status()));
  EXPECT_TRUE(results.back().IsDisputed());
}

}  // namespace
}  // namespace nqueens
