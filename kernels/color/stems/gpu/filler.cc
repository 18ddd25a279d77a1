#include "kernels/color/stems/gpu/filler.h"

#include <bit>
#include <cmath>

namespace nqueens::color::stems::gpu {
namespace {

simt::Global<Extent> AsExtents(simt::Global<Placement> level) {
  return {reinterpret_cast<Extent*>(level.data), level.size};
}

Weight WeightOf(std::span<const Job> jobs) {
  Weight weight = 0;
  for (const Job& job : jobs) weight += job.weight;
  return weight;
}

}  // namespace

absl::Status Filler::Fill(const StepLayout& step, simt::Global<uint32_t> entries,
                          simt::Global<simt::Total> totals, const StopSignal& stop) {
  RETURN_IF_ERROR(Upload(step));
  const LevelArguments arguments = {.nodes = nodes_.global(),
                                    .endings = endings_.global(),
                                    .ends = ends_.global(),
                                    .sets = sets_.global(),
                                    .ranks = ranks_.global(),
                                    .reach = reach_.global(),
                                    .entries = entries,
                                    .totals = totals};
  // Each warp may leave a slab almost empty.
  const simt::GpuLimits limits = device_.limits();
  const double slack = 1.0 * kLeastSlab * limits.multiprocessors *
                       limits.threads_per_multiprocessor / simt::kWarpSize;
  for (std::vector<Job> jobs(step.jobs.rbegin(), step.jobs.rend()); !jobs.empty();) {
    if (stop.MustStop()) return absl::CancelledError();
    const std::vector<Job> taken = TakeWave(jobs);
    const Weight weight = WeightOf(taken);
    const double wanted = slack + kHeadroom * placements_per_weight_ * weight;
    const auto room = static_cast<size_t>(std::min(wanted, static_cast<double>(room_)));
    ASSIGN_OR_RETURN(
        const std::optional<size_t> used,
        Run(Wave(step.n(), taken), placements_per_weight_ * weight, room, arguments, stop));
    if (used) {
      const double seen = static_cast<double>(*used) / weight;
      placements_per_weight_ = std::max(seen, std::sqrt(seen * placements_per_weight_));
      continue;
    }
    if (room == room_ && taken.size() == 1 && !Job(taken.front()).Split()) {
      return absl::ResourceExhaustedError("one root has more children than the device can hold");
    }
    placements_per_weight_ =
        std::max(2 * placements_per_weight_, static_cast<double>(room) / weight);
    jobs.insert(jobs.end(), taken.rbegin(), taken.rend());
  }
  return absl::OkStatus();
}

absl::Status Filler::Upload(const StepLayout& step) {
  if (ranks_.global().size == 0) {
    RETURN_IF_ERROR(sets_.Assign(AllSets()));
    RETURN_IF_ERROR(ranks_.Assign({SubsetRanks().begin(), SubsetRanks().end()}));
  }
  RETURN_IF_ERROR(reach_.Assign(step.reach));
  RETURN_IF_ERROR(nodes_.Assign(step.nodes));
  RETURN_IF_ERROR(endings_.Assign(step.endings));
  return ends_.Assign(step.ends);
}

// Takes from the back. Dividing a task makes its groups smaller, so time alone seldom does.
std::vector<Job> Filler::TakeWave(std::vector<Job>& jobs) const {
  const Weight fitting = static_cast<double>(room_) / (kHeadroom * placements_per_weight_);
  std::vector<Job> wave;
  for (Weight left = std::min(fitting, heaviest_wave_); !jobs.empty();) {
    Job job = std::move(jobs.back());
    jobs.pop_back();
    while (job.weight > left && (job.tasks > 1 || wave.empty())) {
      if (job.tasks == 1 && job.weight <= std::min(fitting, kLightestDividedTask)) break;
      std::optional<Job> other = job.Split();
      if (!other) break;
      jobs.push_back(*std::move(other));
    }
    if (job.weight > left && !wave.empty()) {
      jobs.push_back(std::move(job));
      break;
    }
    left -= job.weight;
    wave.push_back(std::move(job));
  }
  return wave;
}

// Light chunks are taken several at a time, but every warp should get a few takes.
absl::Status Filler::Start(const Wave::Launch& launch, double placements, LevelArguments& arguments,
                           const StopSignal& stop) {
  const bool is_pairs = launch.program == kPairsProgram;
  simt::Occupancy occupancy = occupancy_;
  // A block keeps its place until its slowest warp ends.
  if (is_pairs) occupancy.most_warps_of_block = std::min(2U, occupancy.most_warps_of_block);
  ASSIGN_OR_RETURN(simt::Shape shape,
                   device_.FullShape(launch.program, is_pairs ? kPairsWords : 0, 0, occupancy));
  const auto chunks = static_cast<double>(launch.chunks);
  const double for_every_warp = chunks * simt::kWarpSize / shape.threads() / kLeastTakesOfWarp;
  arguments.chunks_per_take = static_cast<uint32_t>(
      std::clamp(std::min(for_every_warp, kPlacementsOfTake * chunks / (1 + placements)), 1.0,
                 kMostChunksOfTake));
  arguments.first_layer = launch.first_layer;
  arguments.last_layer = launch.last_layer;
  arguments.chunks = launch.chunks;
  arguments.first_counter += kCountersPerLaunch;
  arguments.first_free = launch.first_free;
  const uint64_t takes = (launch.chunks - 1) / arguments.chunks_per_take + 1;
  if (is_pairs) shape.blocks = shape.BlocksFor(takes);
  return device_.Launch(launch.program, shape.For(takes), &arguments, stop);
}

absl::StatusOr<std::optional<size_t>> Filler::Run(const Wave& wave, double fullest, size_t room,
                                                  LevelArguments arguments,
                                                  const StopSignal& stop) {
  for (const Wave::Launch& launch : wave.launches) {
    if (launch.first_free > room || launch.chunks > INT32_MAX) return std::nullopt;
  }
  for (simt::GpuArray<Placement>& level : levels_) {
    RETURN_IF_ERROR(level.Resize(room, room_));
    RETURN_IF_ERROR(level.Overwrite({Placement(), std::bit_cast<Placement>(Extent{0, 1 | kSeal})}));
  }
  RETURN_IF_ERROR(layers_.Assign(wave.layers));
  RETURN_IF_ERROR(counters_.AssignZeros(kCountersPerLaunch * (1 + wave.launches.size())));
  arguments.layers = layers_.global();
  arguments.counters = counters_.global();
  for (const Wave::Launch& launch : wave.launches) {
    arguments.parents = levels_[(launch.level + 1) % 2].global();
    arguments.parent_extents = AsExtents(arguments.parents);
    arguments.children = levels_[launch.level % 2].global();
    arguments.extents = AsExtents(arguments.children);
    // The fullest is the last that is stored.
    const double growth = std::pow(kGrowthOfLevel, launch.level + 1.0 - wave.launches.back().level);
    RETURN_IF_ERROR(Start(launch, fullest * growth, arguments, stop));
    if (fault_hook_ && launch.program == kGrowProgram) {
      ASSIGN_OR_RETURN(const uint32_t taken,
                       counters_.FetchAt(arguments.first_counter + kRoomTaken));
      RETURN_IF_ERROR(levels_[launch.level % 2].ShowTo(
          fault_hook_, FaultSite::kFrontier, launch.first_free, launch.first_free + taken));
    }
  }
  ASSIGN_OR_RETURN(const std::vector<uint32_t> counters, counters_.Fetch());
  if (counters[kOverflows] != 0) return std::nullopt;
  size_t used = 0;
  for (size_t i = 0; i < wave.launches.size(); ++i) {
    used = std::max(
        used, wave.launches[i].first_free + counters[kCountersPerLaunch * (i + 1) + kRoomTaken]);
  }
  return used;
}

}  // namespace nqueens::color::stems::gpu
