#include "kernels/color/families/gpu/gpu_color.h"

#include "kernels/simt/frugal_kernel.h"
#include "kernels/simt/gpu_array.h"
#include "kernels/simt/lane_meter.h"

namespace nqueens::color::gpu {
namespace {

// A cautious guess of a multiprocessor's speed, which turns a launch's seconds into work.
constexpr double kJoinCoresPerMultiprocessor = 0.15;
constexpr uint32_t kLogWordBits = 5;
constexpr size_t kMostStrips = kMaxTallyRows / kMaxBoardSize - kMaxBoardSize;
// For all terms of a family together. An entry's first bit must have a 32-bit index.
constexpr size_t kMostFamilyEntries = size_t{1} << 25;
// Of two colors, if they are made wide, with their plans and room to spare.
constexpr size_t kBytesPerEntry = 32;
// Its two indexes of column sets on the largest board, and room to spare.
constexpr size_t kBytesPerStrip = size_t{1} << 19;

constexpr size_t kMostCachedEntries = 1 << 24;

// The emulator is a million times slower, and would drop hours of work when stopped. So it takes
// few strips at a step, and from this board on narrow ones.
constexpr size_t kMostEmulatedStrips = 16;
constexpr int kLargeEmulatedBoard = 21;
constexpr size_t kEmulatedJoinWidth = 1024;
constexpr size_t kEmulatedTallyWidth = 16;

class GpuColorKernel final : public TermKernel {
 public:
  GpuColorKernel(std::shared_ptr<simt::Gpu> device, Filler filler, const KernelOptions& options,
                 uint32_t log_entry_bits)
      : device_(std::move(device)),
        filler_(filler),
        log_entry_bits_(log_entry_bits),
        most_strips_(std::min<size_t>(kMostStrips, options.memory_bytes / kBytesPerStrip)),
        family_entries_(
            std::min<size_t>(kMostFamilyEntries, options.memory_bytes / kBytesPerEntry)),
        // Fills run one after the other, so one color of a strip is all that must stay in L2.
        cached_entries_(std::min({device_->limits().l2_bytes * 3 / 4 / sizeof(uint16_t),
                                  kMostCachedEntries, family_entries_})),
        heaviest_launch_(options.step_seconds * device_->limits().scale() *
                         kJoinCoresPerMultiprocessor) {}

  double LaneUse() const override { return lanes_.share(); }

 protected:
  size_t StripWidth(std::span<const Term> family, size_t even_sets) const override {
    if (device_->limits().is_emulated && family.front().n() >= kLargeEmulatedBoard)
      return filler_ == Filler::kJoin ? kEmulatedJoinWidth : kEmulatedTallyWidth;
    return std::max<size_t>(1,
                            std::min(cached_entries_, family_entries_ / family.size()) / even_sets);
  }

  bool IsStep(size_t strips, size_t entries) const override {
    return strips >= (device_->limits().is_emulated ? kMostEmulatedStrips : most_strips_) ||
           2 * entries >= cached_entries_;
  }

  absl::StatusOr<Count> SumStrips(std::span<const Strip> strips, const StopSignal& stop) override {
    const StepPlan plan(strips, filler_);
    RETURN_IF_ERROR(rows_.Assign(plan.rows));
    RETURN_IF_ERROR(places_.Assign(plan.places));
    RETURN_IF_ERROR(odd_sets_.Assign(plan.odd_sets));
    RETURN_IF_ERROR(lines_.Assign(plan.lines));
    RETURN_IF_ERROR(even_codes_.Assign(plan.even_codes));
    for (const uint32_t log_bits : {log_entry_bits_, kLogWordBits}) {
      RETURN_IF_ERROR(words_.AssignZeros((plan.entries >> (kLogWordBits - log_bits)) + 1));
      RETURN_IF_ERROR(totals_.AssignZeros(kTotals));
      const Tables tables = {words_.global(), log_bits};
      RETURN_IF_ERROR(FillAll(Filler::kTally, plan.tallies, tables, stop));
      RETURN_IF_ERROR(FillAll(Filler::kJoin, plan.joins, tables, stop));

      ASSIGN_OR_RETURN(const simt::Shape shape, device_->FullShape(kDotProgram, 0));
      const DotArguments arguments = {lines_.global(), even_codes_.global(), tables,
                                      totals_.global()};
      RETURN_IF_ERROR(device_->Launch(kDotProgram, shape, &arguments, stop));
      ASSIGN_OR_RETURN(const std::vector<simt::Total> totals, totals_.Fetch());
      lanes_.Add(totals[kBusySteps], totals[kSteps]);
      if (simt::ValueOf(totals[kLeaves]) == simt::ValueOf(totals[kEntrySum])) {
        for (const Color color : kColors)
          RETURN_IF_ERROR(SpotCheck(strips, plan, color, log_bits, stop));
        return simt::ValueOf(totals[kSolutions]);
      }
    }
    return absl::DataLossError("the tables do not add up to their leaves; the device is at fault");
  }

 private:
  // The plan has a line for each odd set of each strip.
  absl::Status SpotCheck(std::span<const Strip> strips, const StepPlan& plan, Color color,
                         uint32_t log_bits, const StopSignal& stop) {
    if (!checker_.IsDue(color)) return absl::OkStatus();
    size_t odd = checker_.Pick(plan.lines.size());
    const DotLine& line = plan.lines[odd];
    for (; odd >= strips.front().odd_sets.size(); strips = strips.subspan(1)) {
      odd -= strips.front().odd_sets.size();
    }
    const size_t even = checker_.Pick(line.even_sets);
    const size_t bit = (line.first_entries[static_cast<size_t>(color)] + even) << log_bits;
    ASSIGN_OR_RETURN(const uint32_t word, words_.FetchAt(bit >> kLogWordBits));
    return checker_.Check(strips.front().SpotAt(color, even, odd),
                          word >> bit % 32 & LowBits(1 << log_bits), stop);
  }

  absl::Status FillAll(Filler filler, const FillList& list, const Tables& tables,
                       const StopSignal& stop) {
    if (list.fills.empty()) return absl::OkStatus();
    const bool is_join = filler == Filler::kJoin;
    const uint32_t words_per_warp =
        is_join ? kJoinWords : simt::kWarpSize * (1 + kTallyNodeWords * (1 + list.most_free_rows));
    const char* const program = is_join ? kJoinProgram : kTallyProgram;
    ASSIGN_OR_RETURN(const simt::Shape full, device_->FullShape(program, words_per_warp));
    RETURN_IF_ERROR(fills_.Assign(list.fills));
    LaunchDealer dealer(list, heaviest_launch_);
    for (LaunchDealer::Launch launch; (launch = dealer.Next()).batches > 0;) {
      // With all launches queued at once, a stop would have to wait for them.
      RETURN_IF_ERROR(device_->Wait());
      if (stop.MustStop()) return absl::CancelledError();
      RETURN_IF_ERROR(shares_.Assign(launch.shares));
      RETURN_IF_ERROR(batches_taken_.AssignZeros(1));
      const FillArguments arguments = {shares_.global(),        fills_.global(),    rows_.global(),
                                       places_.global(),        odd_sets_.global(), tables,
                                       batches_taken_.global(), totals_.global(),   launch.batches,
                                       words_per_warp};
      const simt::Shape shape = is_join ? simt::Shape{launch.batches, simt::kWarpSize, kJoinWords}
                                        : full.For(launch.batches);
      RETURN_IF_ERROR(device_->Launch(program, shape, &arguments, stop));
    }
    return absl::OkStatus();
  }

  std::shared_ptr<simt::Gpu> device_;
  Filler filler_;
  uint32_t log_entry_bits_;
  size_t most_strips_;
  size_t family_entries_;
  size_t cached_entries_;
  Weight heaviest_launch_;
  SpotChecker checker_;
  simt::LaneMeter lanes_;
  simt::GpuArray<Share> shares_{*device_};
  simt::GpuArray<Fill> fills_{*device_};
  simt::GpuArray<RowShifts> rows_{*device_};
  simt::GpuArray<uint16_t> places_{*device_};
  simt::GpuArray<uint16_t> odd_sets_{*device_};
  simt::GpuArray<DotLine> lines_{*device_};
  simt::GpuArray<SetCode> even_codes_{*device_};
  simt::GpuArray<uint32_t> words_{*device_};
  simt::GpuArray<uint32_t> batches_taken_{*device_};
  simt::GpuArray<simt::Total> totals_{*device_};
};

}  // namespace

std::unique_ptr<Kernel> MakeGpuColorKernel(std::shared_ptr<simt::Gpu> device, Filler filler,
                                           const KernelOptions& options, uint32_t log_entry_bits) {
  const auto make = [=, device = std::move(device)](const KernelOptions& budgeted) {
    return std::make_unique<GpuColorKernel>(device, filler, budgeted, log_entry_bits);
  };
  return std::make_unique<simt::FrugalKernel>(make, options);
}

}  // namespace nqueens::color::gpu
