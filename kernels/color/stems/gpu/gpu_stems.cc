#include "kernels/color/stems/gpu/gpu_stems.h"

#include "kernels/color/stems/findings.h"
#include "kernels/color/stems/gpu/filler.h"
#include "kernels/color/stems/tile_kernel.h"
#include "kernels/simt/frugal_kernel.h"
#include "kernels/simt/lane_meter.h"

namespace nqueens::color::stems::gpu {
namespace {

// With the two limits on arrays, no index passes 31 bits.
constexpr size_t kMostEntries = size_t{1} << 30;
constexpr size_t kMostPlacements = size_t{1} << 29;
// So that a step's plan stays small.
constexpr size_t kMostTiles = 256;

BinSums SumsIn(std::span<const simt::Total> totals) {
  static_assert(kTotals == kFirstProducts + 2 * kBins);
  const auto sum_at = [&](size_t low) {
    return simt::ValueOf(totals[low]) + simt::ValueOf(totals[low + 1]) * (uint64_t{1} << 32);
  };
  BinSums sums = {.total = sum_at(kAllProducts)};
  for (size_t i = 0; i < kBins; ++i) sums.by_bin[i] = sum_at(kFirstProducts + 2 * i);
  return sums;
}

// Counts within a fixed amount of memory.
class BudgetedKernel final : public TileKernel {
 public:
  BudgetedKernel(simt::Gpu& device, const KernelOptions& options, Pass pass, LaunchPlan plan)
      : device_(device),
        pass_(pass),
        has_spot_checks_(plan.has_spot_checks),
        fault_hook_(options.fault_hook),
        speed_(device.limits().scale() * kCoresPerMultiprocessor),
        heaviest_wave_(speed_ * options.step_seconds * plan.wave_scale),
        room_(std::min(kMostEntries, GpuTableBytes(options.memory_bytes) / sizeof(uint32_t))),
        filler_(device,
                std::min(kMostPlacements, GpuLevelBytes(options.memory_bytes) / sizeof(Placement)),
                heaviest_wave_, fault_hook_, plan.occupancy) {}

  double LaneUse() const override { return lanes_.share(); }

  bool Takes(const TileSize& size) const override {
    return StepLayout::MostEntriesOf(size) <= room_ && size.cost <= speed_ * kLongestStepSeconds;
  }

  bool Joins(std::span<const Step> steps) const override {
    size_t entries = 0;
    Weight weight = 0;
    for (const Step& step : steps) {
      entries += StepLayout::MostEntriesOf(step.size);
      weight += step.size.cost;
    }
    return steps.size() <= kMostTiles && entries <= room_ && weight <= heaviest_wave_;
  }

  absl::StatusOr<BinSums> Sum(std::span<const Step> steps, const StopSignal& stop) override {
    StepLayout layout(pass_);
    for (const Step& step : steps) layout.Add(step.make());
    if (layout.jobs.empty()) return BinSums();
    RETURN_IF_ERROR(entries_.AssignZeros(layout.entries, room_));
    RETURN_IF_ERROR(totals_.AssignZeros(kTotals));
    RETURN_IF_ERROR(filler_.Fill(layout, entries_.global(), totals_.global(), stop));
    if (fault_hook_) RETURN_IF_ERROR(entries_.ShowTo(fault_hook_, FaultSite::kTable));
    RETURN_IF_ERROR(Multiply(layout, stop));

    ASSIGN_OR_RETURN(const std::vector<simt::Total> totals, totals_.Fetch());
    lanes_.Add(totals[kSliced], totals[kSliceBits]);
    BinSums sums = SumsIn(totals);
    ShowSums(fault_hook_, sums);
    if (simt::ValueOf(totals[kChangedFrontiers]) != Count()) return DeviceFault(kFrontierChanged);
    if (simt::ValueOf(totals[kChangedSlices]) != Count()) return DeviceFault(kSliceChanged);
    if (simt::ValueOf(totals[kLeaves]) != simt::ValueOf(totals[kEntrySum])) {
      return absl::DataLossError(
          "the tables do not add up to their leaves: the device is at fault, or an entry passes 32 "
          "bits");
    }
    for (const Color color : kColors) {
      if (!has_spot_checks_ || !checker_.IsDue(color)) continue;
      const auto [spot, place] = layout.PickSpot(color, checker_);
      ASSIGN_OR_RETURN(const uint32_t entry, entries_.FetchAt(place));
      RETURN_IF_ERROR(checker_.Check(spot, entry, stop));
    }
    return sums;
  }

 private:
  absl::Status Multiply(const StepLayout& layout, const StopSignal& stop) {
    RETURN_IF_ERROR(lines_.Assign(layout.lines));
    RETURN_IF_ERROR(runs_.Assign(layout.runs));
    RETURN_IF_ERROR(terms_.Assign(layout.terms));
    const DotArguments arguments = {lines_.global(), runs_.global(), terms_.global(),
                                    entries_.global(), totals_.global()};
    ASSIGN_OR_RETURN(simt::Shape shape, device_.FullShape(kDotProgram, 0));
    shape.blocks = std::max(shape.blocks, shape.BlocksFor(layout.dot_warps()));
    return device_.Launch(kDotProgram, shape, &arguments, stop);
  }

  simt::Gpu& device_;
  Pass pass_;
  bool has_spot_checks_;
  FaultHook fault_hook_;
  SpotChecker checker_;
  double speed_;  // As a multiple of one core's.
  Weight heaviest_wave_;
  size_t room_;  // Of entries.
  Filler filler_;
  simt::LaneMeter lanes_;
  simt::GpuArray<uint32_t> entries_{device_};
  simt::GpuArray<simt::Total> totals_{device_};
  simt::GpuArray<DotLine> lines_{device_};
  simt::GpuArray<LineRun> runs_{device_};
  simt::GpuArray<RowsTerm> terms_{device_};
};

}  // namespace

std::unique_ptr<Kernel> MakeGpuStemsKernel(std::shared_ptr<simt::Gpu> device,
                                           const KernelOptions& options, Pass pass,
                                           LaunchPlan plan) {
  const auto make = [device = std::move(device), pass, plan](const KernelOptions& budgeted) {
    return std::make_unique<BudgetedKernel>(*device, budgeted, pass, plan);
  };
  return std::make_unique<simt::FrugalKernel>(make, options);
}

}  // namespace nqueens::color::stems::gpu
