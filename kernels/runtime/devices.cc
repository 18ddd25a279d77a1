#include "kernels/runtime/devices.h"

#include "absl/strings/str_cat.h"
#include "hwy/targets.h"
#include "kernels/color/families/gpu/gpu_color.h"
#include "kernels/color/families/join/join.h"
#include "kernels/color/families/tally/tally.h"
#include "kernels/color/stems/gpu/gpu_stems.h"
#include "kernels/color/stems/stems.h"
#include "kernels/color/stems/tally/unit_tally.h"
#include "kernels/completion/completion.h"
#include "kernels/runtime/card_tuner.h"
#include "kernels/runtime/gpu_programs.h"
#include "kernels/runtime/host.h"
#include "kernels/search/cpu_kernels.h"
#include "kernels/search/gpu/gpu_search.h"
#include "kernels/simt/cuda_gpu.h"
#include "kernels/simt/emulator/emulator.h"
#include "kernels/stack/gpu/gpu_cover.h"
#include "kernels/stack/stack_kernels.h"
#include "kernels/turn/turn_kernels.h"

namespace nqueens {
namespace {

using color::stems::Pass;
using Style = KernelEntry::Style;

KernelEntry StemsEntry(Pass pass, std::function<std::unique_ptr<Kernel>()> make) {
  return {.name = pass == Pass::kFirst ? "stems" : "stems-recount",
          .method = Method::kColor,
          .make = std::move(make),
          .cuts = {Cut::kClusters, Cut::kFrames}};
}

// The tally walks each cut's line in its own way.
class EitherTally final : public Kernel {
 public:
  explicit EitherTally(const KernelOptions& options) : of_terms_(color::MakeTallyKernel(options)) {}

  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) override {
    return (HasUnits(problem.cut) ? of_units_ : of_terms_)->Run(problem, work, stop);
  }

 private:
  std::unique_ptr<Kernel> of_terms_;
  std::unique_ptr<Kernel> of_units_ = color::MakeUnitTallyKernel();
};

// This work is slight, and a fleet of GPUs alone must finish it too: so every device offers it, and
// does it on its host thread.
void AddTurnKernels(Device& device, const KernelOptions& options) {
  for (const Method method : {Method::kHalfTurn, Method::kQuarterTurn}) {
    device.kernels.push_back({"orbit", method, [=] { return turn::MakeOrbitKernel(options); }});
    device.kernels.push_back(
        {"plain-orbit", method, [=] { return turn::MakePlainOrbitKernel(options); }});
  }
}

}  // namespace

Device CpuDevice(int threads, const KernelOptions& options) {
  const auto searcher = [&](const char* name, auto count, Style style = Style::kTuned) {
    return KernelEntry{.name = name,
                       .method = Method::kSearch,
                       .make = [=] { return search::MakeSearchKernel(count, options); },
                       .style = style};
  };
  const auto stems = [&](Pass pass) {
    return StemsEntry(pass, [=] { return color::stems::MakeStemsKernel(options, pass); });
  };
  Device device = {
      absl::StrCat("cpu (", threads, threads == 1 ? " thread, " : " threads, ",
                   std::string(VectorTargetName()), ")"),
      Device::Kind::kCpu,
      threads,
      {
          {.name = "join",
           .method = Method::kColor,
           .make = [=] { return color::MakeJoinKernel(options); },
           .heeds_obstacles = true},
          stems(Pass::kFirst),
          stems(Pass::kRecount),
          {.name = "tally",
           .method = Method::kColor,
           .make = [=] { return std::make_unique<EitherTally>(options); },
           .cuts = {Cut::kFamilies, Cut::kClusters, Cut::kFrames},
           .heeds_obstacles = true,
           .style = Style::kPlain},
          searcher("doublesweep", search::CountByDoubleSweep),
          searcher("bitmask", search::CountByBitmask),
          searcher("doublesweep-light", search::CountByDoubleSweepLight, Style::kPlain),
          searcher("backtrack", search::CountByBacktracking, Style::kNaive),
          searcher("permutation", search::CountByPermutations, Style::kExhaustive),
          {"cover", Method::kStack,
           [=] { return stack::MakeStackKernel(stack::SearchByCover, options); }},
          {.name = "plain-cover",
           .method = Method::kStack,
           .make = [=] { return stack::MakeStackKernel(stack::SearchByPlainCover, options); },
           .style = Style::kPlain},
      }};
  for (const auto& [name, count] : {std::pair("completion", &tree::CountByTightestLine),
                                    {"plain-completion", &completion::CountByTightestRow}}) {
    device.kernels.push_back({name, Method::kCompletion, [count = count, options] {
                                return completion::MakeCompletionKernel(count, options);
                              }});
  }
  AddTurnKernels(device, options);
  device.model = CpuModel();
  device.memory_bytes = options.memory_bytes * threads;
  return device;
}

Device GpuDevice(const std::shared_ptr<simt::Gpu>& gpu, const KernelOptions& options) {
  const simt::GpuLimits limits = gpu->limits();
  // Each stream has one kernel at a time. The rest is for the driver.
  KernelOptions budgeted = options;
  budgeted.memory_bytes = limits.free_bytes / 5 * 4 / limits.streams;
  const auto filler = [&](const char* name, color::gpu::Filler kind, Style style) {
    return KernelEntry{.name = name,
                       .method = Method::kColor,
                       .make = [=] { return color::gpu::MakeGpuColorKernel(gpu, kind, budgeted); },
                       .style = style};
  };
  const auto searcher = [&](const char* program, Style style) {
    return KernelEntry{
        .name = program,
        .method = Method::kSearch,
        .make = [=] { return search::gpu::MakeGpuSearchKernel(gpu, program, budgeted); },
        .largest_n = search::gpu::kMaxRows,
        .style = style,
        .make_without_refill =
            [=] {
              return search::gpu::MakeGpuSearchKernel(gpu, program, budgeted,
                                                      search::gpu::Refill::kOff);
            }};
  };
  const auto tuner = std::make_shared<CardTuner>(gpu, budgeted);
  const auto stems = [&](Pass pass) {
    KernelEntry entry = StemsEntry(pass, [=] {
      return color::stems::gpu::MakeGpuStemsKernel(gpu, budgeted, pass, tuner->plan());
    });
    entry.tune = std::bind_front(&CardTuner::Tune, tuner);
    return entry;
  };
  Device device = {
      gpu->name(),
      limits.is_emulated ? Device::Kind::kEmulatedGpu : Device::Kind::kGpu,
      limits.streams,
      {filler("join", color::gpu::Filler::kJoin, Style::kTuned),
       stems(Pass::kFirst),
       stems(Pass::kRecount),
       filler("tally", color::gpu::Filler::kTally, Style::kPlain),
       searcher(search::gpu::kLightProgram, Style::kPlain),
       searcher(search::gpu::kFullProgram, Style::kTuned),
       {"cover", Method::kStack, [=] { return stack::gpu::MakeGpuCoverKernel(gpu, budgeted); }}},
      gpu->serial(),
      limits.is_emulated ? "GPU emulated on " + CpuModel() : gpu->model(),
      budgeted.memory_bytes * limits.streams};
  AddTurnKernels(device, options);
  return device;
}

Device EmulatedGpuDevice(uint32_t seed, const KernelOptions& options) {
  const auto gpu = std::make_shared<simt::EmulatedGpu>(emulated::AllPrograms(), seed);
  gpu->SetFaultHook(options.fault_hook);
  return GpuDevice(gpu, options);
}

absl::StatusOr<Device> OpenGpuDevice(int index, const KernelOptions& options) {
#ifdef NQUEENS_HAS_CUDA
  const std::span<const simt::Program> programs = on_cuda::AllPrograms();
#else
  const std::span<const simt::Program> programs;
#endif
  ASSIGN_OR_RETURN(const std::shared_ptr<simt::Gpu> gpu, simt::OpenCudaGpu(index, programs));
  return GpuDevice(gpu, options);
}

std::string_view VectorTargetName() {
  // Highway counts AES as part of NEON. Without it no target is listed, and the baseline runs.
  const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  const int64_t best = targets.empty() ? HWY_STATIC_TARGET : targets.front();
  if (best == HWY_AVX3) return "AVX-512";
  if (best == HWY_AVX3_DL) return "AVX-512 BITALG";
  return hwy::TargetName(best);
}

}  // namespace nqueens
