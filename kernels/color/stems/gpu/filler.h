#pragma once

#include <array>
#include <vector>

#include "kernels/color/stems/gpu/wave.h"
#include "kernels/color/stems/tuning.h"
#include "kernels/simt/gpu_array.h"

namespace nqueens::color::stems::gpu {

// Fills a step's tables on the device, in waves that are bounded by their work and by memory.
class Filler {
 public:
  // `room` is for the placements of each of two levels.
  Filler(simt::Gpu& device, size_t room, Weight heaviest_wave, FaultHook hook = nullptr,
         simt::Occupancy occupancy = {})
      : device_(device),
        room_(room),
        heaviest_wave_(heaviest_wave),
        fault_hook_(std::move(hook)),
        occupancy_(occupancy) {}

  // Adds the leaves of the jobs to `entries`, and their number to the totals.
  // Cancelled if it was stopped; ResourceExhausted if the device lacks the room.
  absl::Status Fill(const StepLayout& step, simt::Global<uint32_t> entries,
                    simt::Global<simt::Total> totals, const StopSignal& stop);

 private:
  absl::Status Upload(const StepLayout& step);
  std::vector<Job> TakeWave(std::vector<Job>& jobs) const;
  absl::Status Start(const Wave::Launch& launch, double placements, LevelArguments& arguments,
                     const StopSignal& stop);
  // Its fullest level is expected to take `fullest` placements. Returns how many it took; none if
  // it did not fit, and so added nothing.
  absl::StatusOr<std::optional<size_t>> Run(const Wave& wave, double fullest, size_t room,
                                            LevelArguments arguments, const StopSignal& stop);

  simt::Gpu& device_;
  size_t room_;
  Weight heaviest_wave_;
  FaultHook fault_hook_;
  simt::Occupancy occupancy_;
  double placements_per_weight_ = kFirstPlacementsPerWeight;
  simt::GpuArray<uint16_t> sets_{device_};
  simt::GpuArray<uint16_t> ranks_{device_};
  simt::GpuArray<uint32_t> reach_{device_};
  simt::GpuArray<Node> nodes_{device_};
  simt::GpuArray<Ending> endings_{device_};
  simt::GpuArray<End> ends_{device_};
  simt::GpuArray<Layer> layers_{device_};
  simt::GpuArray<uint32_t> counters_{device_};
  std::array<simt::GpuArray<Placement>, 2> levels_{simt::GpuArray<Placement>(device_),
                                                   simt::GpuArray<Placement>(device_)};
};

}  // namespace nqueens::color::stems::gpu
