// The host's side of a search. A *step* is about two seconds of the device. It is counted in
// *rounds*: each climbs what is left into a pool, launches until every warp has finished or grown
// thin, and gets back what the thin warps had not done.
#include "kernels/search/gpu/gpu_search.h"

#include <thread>

#include "kernels/search/gpu/pacer.h"
#include "kernels/search/search_tree.h"
#include "kernels/simt/frugal_kernel.h"
#include "kernels/simt/gpu_array.h"
#include "kernels/simt/lane_meter.h"
#include "kernels/tree/ladder.h"

namespace nqueens::search::gpu {
namespace {

constexpr uint32_t kStatesPerLane = 8;
// A lane finishes a lighter state within a launch, so dividing it would only keep the host busy.
constexpr Weight kLightestState = 3e-5;
constexpr size_t kLeastPool = 4096;
constexpr uint32_t kThinWarp = 26;
constexpr double kLaunchesPerStep = 40;
// A lane adds at most 16 a step to its 32-bit count.
constexpr double kMostLaunchSteps = 1 << 26;
// Each scrap is a hole in a stored result, so a run goes on until there are few.
constexpr size_t kMostScraps = 256;

// The pacing of the moves of a launch, and of the weight of a step. The first values are for each
// multiprocessor: shorter launches would keep the host busy with thin warps.
constexpr double kFirstLaunchSteps = 128;
constexpr double kFewestLaunchSteps = 16;
constexpr Weight kFirstStepWeight = 2e-3;
constexpr Weight kLightestStep = 1e-3;
constexpr Weight kHeaviestStep = 1e5;

class GpuSearchKernel final : public Kernel {
 public:
  GpuSearchKernel(std::shared_ptr<simt::Gpu> device, const char* program,
                  const KernelOptions& options, Refill refill)
      : device_(std::move(device)),
        program_(program),
        refills_(refill == Refill::kOn),
        memory_bytes_(options.memory_bytes),
        launch_pacer_(options.step_seconds, kFirstLaunchSteps * device_->limits().scale(),
                      kFewestLaunchSteps, kMostLaunchSteps),
        step_pacer_(options.step_seconds * kLaunchesPerStep * device_->limits().streams,
                    kFirstStepWeight * device_->limits().scale(), kLightestStep, kHeaviestStep) {}

  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) override {
    RETURN_IF_ERROR(Prepare(problem));
    Outcome outcome = {Count(), work};
    while (!outcome.remainder.empty()) {
      const Spans step = TakeFront(*planner_, step_pacer_.Begin(), outcome.remainder);
      ASSIGN_OR_RETURN(const Outcome stepped, RunStep(step, stop));
      step_pacer_.End(!outcome.remainder.empty() && stepped.remainder.empty());
      outcome = {outcome.count + stepped.count, Union(stepped.remainder, outcome.remainder),
                 stepped.scraps};
      if (stop.MustReturn()) break;
    }
    return outcome;
  }

  double LaneUse() const override { return lanes_.share(); }

 private:
  absl::Status Prepare(const Problem& problem) {
    if (problem.n > static_cast<int>(kMaxRows)) {
      return absl::InvalidArgumentError("a GPU takes boards of up to 32 by 32");
    }
    if (!tree_ || problem != problem_) {
      problem_ = problem;
      tree_ = std::make_unique<SearchTree>(problem);
      planner_ = MakeSearchPlanner(problem);
    }
    std::vector<Row> rows = {{0, 0}};
    for (auto row = tree_->row_order().rbegin(); row != tree_->row_order().rend(); ++row) {
      rows.push_back(
          {static_cast<uint32_t>(tree_->board().OpenIn(*row)), static_cast<uint32_t>(*row)});
    }
    return rows_.Assign(rows);
  }

  absl::StatusOr<Outcome> RunStep(const Spans& step, const StopSignal& stop) {
    Outcome outcome = {Count(), step};
    Weight weight = WeighAll(*planner_, step);
    do {
      absl::StatusOr<Outcome> round = RunRound(outcome.remainder, weight, stop);
      weight /= 2 * kStatesPerLane;  // Each lane leaves about half of its last state.
      if (absl::IsCancelled(round.status())) {
        return outcome.remainder.size() <= kMostScraps ? outcome : Outcome{Count(), step};
      }
      RETURN_IF_ERROR(round.status());
      outcome = {outcome.count + round->count, round->remainder, round->remainder};
    } while (outcome.remainder.size() > (stop.MustReturn() ? kMostScraps : 0));
    return outcome;
  }

  absl::StatusOr<Outcome> RunRound(const Spans& work, Weight weight, const StopSignal& stop) {
    constexpr uint32_t kUsualFrames = 12;
    ASSIGN_OR_RETURN(const simt::Shape usual, ShapeFor(kUsualFrames));
    const size_t worthwhile = std::max(kLeastPool, static_cast<size_t>(weight / kLightestState));
    const std::vector<tree::Path> paths =
        tree::Climb(*tree_, tree_->Cover(work),
                    {.target = std::min(worthwhile, size_t{kStatesPerLane} * usual.threads()),
                     .least_length = tree_->least_length(),
                     .threads = std::clamp<int>(std::thread::hardware_concurrency(), 1, 4)});
    std::vector<PoolState> pool;
    uint32_t frames = 1;
    for (const tree::Path& path : paths) {
      pool.push_back(Pack(path));
      frames = std::max<uint32_t>(frames, std::popcount(pool.back().root.turns));
    }
    ASSIGN_OR_RETURN(const simt::Shape shape, ShapeFor(frames));
    RETURN_IF_ERROR(pool_.Assign(pool));
    RETURN_IF_ERROR(records_.AssignZeros(shape.threads()));
    RETURN_IF_ERROR(saved_frames_.AssignZeros(size_t{frames} * shape.threads()));
    RETURN_IF_ERROR(totals_.AssignZeros(kTotals));
    RETURN_IF_ERROR(LaunchUntilWarpsLeave(shape, stop));

    ASSIGN_OR_RETURN(const std::vector<simt::Total> totals, totals_.Fetch());
    lanes_.Add(totals[kBusySteps], totals[kSteps]);
    ASSIGN_OR_RETURN(const std::vector<LaneRecord> records, records_.Fetch());
    Spans unfinished;
    for (const LaneRecord& record : records) {
      if (record.cursor_turn == 0) continue;
      Span rest = tree::SpanOf(paths.at(record.state));
      for (uint32_t turn = kMaxRows; turn >= record.cursor_turn; --turn) {
        if ((pool[record.state].root.turns >> (turn - 1) & 1) == 0) continue;
        rest.begin.push_back(static_cast<char>(record.cursor[turn - 1]));
      }
      unfinished.push_back(std::move(rest));
    }
    return Outcome{simt::ValueOf(totals[kSolutions]), Tidy(std::move(unfinished))};
  }

  absl::Status LaunchUntilWarpsLeave(simt::Shape shape, const StopSignal& stop) {
    // Repacking costs a real device as much as a launch, and the emulator next to nothing.
    const uint32_t most_patience = device_->limits().is_emulated ? 8 : UINT32_MAX;
    for (std::vector<uint32_t> counters(kCounters);;) {
      if (stop.MustStop()) return absl::CancelledError();
      RETURN_IF_ERROR(counters_.Assign(counters));
      const auto steps = static_cast<uint32_t>(launch_pacer_.Begin());
      const Arguments arguments = {rows_.global(),
                                   pool_.global(),
                                   records_.global(),
                                   saved_frames_.global(),
                                   counters_.global(),
                                   totals_.global(),
                                   steps,
                                   refills_ ? 1 : simt::kWarpSize,
                                   refills_ ? kThinWarp : 0,
                                   std::min(most_patience, steps / 2)};
      RETURN_IF_ERROR(device_->Launch(program_, shape, &arguments, stop));
      ASSIGN_OR_RETURN(counters, counters_.Fetch());
      const bool is_unfinished = std::exchange(counters[kWarpsUnfinished], 0) != 0;
      launch_pacer_.End(is_unfinished);
      if (!is_unfinished) return absl::OkStatus();
      counters[kStatesTaken] = std::min(counters[kStatesTaken], arguments.pool.size);
    }
  }

  absl::StatusOr<simt::Shape> ShapeFor(uint32_t frames) const {
    ASSIGN_OR_RETURN(
        const simt::Shape full,
        device_->FullShape(program_, frames * kFrameWords * simt::kWarpSize, kRowTableWords));
    // Twice, since a pool may overshoot and arrays keep room to spare.
    const size_t lane_bytes =
        2 * (kStatesPerLane * sizeof(PoolState) + sizeof(LaneRecord) + frames * sizeof(Node));
    return full.For(1 + memory_bytes_ / lane_bytes / simt::kWarpSize);
  }

  PoolState Pack(const tree::Path& path) const {
    const SearchTree::Node node = tree_->NodeAt(path);
    uint32_t turns = 0;
    for (const int row : tree_->row_order()) turns = turns << 1 | (~node.filled_rows >> row & 1);
    return {{static_cast<uint64_t>(node.lines.rising),
             static_cast<uint64_t>(node.lines.falling >> (64 - kMaxRows)),
             static_cast<uint32_t>(node.lines.columns), turns, 0},
            static_cast<uint32_t>(tree_->WeightOf(node))};
  }

  std::shared_ptr<simt::Gpu> device_;
  const char* program_;
  bool refills_;
  uint64_t memory_bytes_;
  Pacer launch_pacer_;
  Pacer step_pacer_;
  simt::LaneMeter lanes_;
  Problem problem_;
  std::unique_ptr<SearchTree> tree_;
  std::unique_ptr<Planner> planner_;
  simt::GpuArray<Row> rows_{*device_};
  simt::GpuArray<PoolState> pool_{*device_};
  simt::GpuArray<LaneRecord> records_{*device_};
  simt::GpuArray<Node> saved_frames_{*device_};
  simt::GpuArray<uint32_t> counters_{*device_};
  simt::GpuArray<simt::Total> totals_{*device_};
};

}  // namespace

std::unique_ptr<Kernel> MakeGpuSearchKernel(std::shared_ptr<simt::Gpu> device, const char* program,
                                            const KernelOptions& options, Refill refill) {
  const auto make = [=, device = std::move(device)](const KernelOptions& budgeted) {
    return std::make_unique<GpuSearchKernel>(device, program, budgeted, refill);
  };
  return std::make_unique<simt::FrugalKernel>(make, options);
}

}  // namespace nqueens::search::gpu
