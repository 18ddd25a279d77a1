#include <iostream>

#include "client/bench/tables.h"
#include "client/bench/timing.h"
#include "client/commands/commands.h"
#include "client/options/choices.h"
#include "kernels/base/status_macros.h"
#include "kernels/methods.h"

namespace nqueens {
namespace {

// Small enough for every kernel.
constexpr int kFirstBenchedSize = 8;
constexpr double kLongEnoughSeconds = 0.25;

Device WithOnly(Device device, const KernelEntry& kernel) {
  device.kernels = {kernel};
  return device;
}

// Each count up to 8, and then larger steps.
int MoreThreads(int threads) {
  return threads < 8 ? threads + 1 : threads < 32 ? threads + 4 : 2 * threads;
}

class Bench {
 public:
  explicit Bench(const Options& options) : options_(options) {}

  absl::StatusOr<Json> Run(const std::vector<Device>& devices) {
    std::vector<Device> gpus;
    for (const Device& device : devices) {
      if (!options_.how.kernel.empty() && device.Find(options_.how.kernel) == nullptr) continue;
      if (device.kind != Device::Kind::kCpu) gpus.push_back(device);
      if (!options_.what.n) RETURN_IF_ERROR(CompareKernels(device));
      if (device.kind == Device::Kind::kCpu) RETURN_IF_ERROR(ScaleThreads(device));
    }
    if (!gpus.empty()) RETURN_IF_ERROR(ScaleGpus(gpus));
    return tables_;
  }

 private:
  // The named kernel, or else the fastest for a whole board.
  Device WithKernelFor(const Device& device, int n) const {
    const KernelEntry* const named = device.Find(options_.how.kernel);
    return WithOnly(device,
                    named != nullptr ? *named : *device.BestFor(WithCut({n}, FastestCut(n))));
  }

  // The least board that takes long enough to time.
  static absl::StatusOr<int> SizeFor(const Device& device) {
    for (int n = kFirstBenchedSize;; ++n) {
      ASSIGN_OR_RETURN(const Timing timing, TimeCount({device}, n, 1));
      // The next stack would take hours.
      const bool is_last = device.kernels.front().method == Method::kStack && n == 11;
      if (timing.Mean() >= kLongEnoughSeconds || is_last) return n;
    }
  }

  absl::StatusOr<std::pair<int, int>> SizesFor(const Device& device) const {
    if (const std::optional<int> first = options_.what.n) {
      const int last = options_.what.last_n.value_or(*first);
      RETURN_IF_ERROR(CheckProblem({last, WithKernelFor(device, last).kernels.front().method}));
      return std::pair(*first, last);
    }
    ASSIGN_OR_RETURN(const int n, SizeFor(WithKernelFor(device, kFirstBenchedSize)));
    return std::pair(n, n);
  }

  // `row` has the fields that tell it from the others of its table.
  absl::StatusOr<Timing> AddRow(const char* table, const Json& row,
                                const std::vector<Device>& devices, int n) {
    ASSIGN_OR_RETURN(const Timing timing, TimeCount(devices, n, options_.repeats));
    const auto [least, most] = std::ranges::minmax(timing.seconds);
    const bool has_spread = options_.repeats > 1;
    Json whole = {{"device", devices.front().name},
                  {"kernel", devices.front().kernels.front().name},
                  {"n", n}};
    whole.update(row);
    whole.update({{"seconds", timing.Mean()},
                  {"deviation", OrNull(has_spread, timing.Deviation())},
                  {"least", OrNull(has_spread, least)},
                  {"most", OrNull(has_spread, most)}});
    tables_[table].push_back(whole);
    return timing;
  }

  absl::Status CompareKernels(const Device& device) {
    for (const KernelEntry& kernel : device.kernels) {
      if (options_.how.kernel.empty() ? kernel.method > Method::kSearch : !kernel.is_chosen)
        continue;
      ASSIGN_OR_RETURN(const int n, SizeFor(WithOnly(device, kernel)));
      ASSIGN_OR_RETURN(const Timing timing,
                       AddRow("kernels", Json::object(), {WithOnly(device, kernel)}, n));
      tables_["kernels"].back()["solutions_per_second"] = timing.count.ToDouble() / timing.Mean();
    }
    return absl::OkStatus();
  }

  // Karp and Flatt's metric is the serial share of the work that would explain a speedup.
  static Json GainsOf(double speedup, int workers) {
    return {{"speedup", speedup},
            {"efficiency", speedup / workers},
            {"karp_flatt", OrNull(workers > 1, (workers / speedup - 1) / (workers - 1))}};
  }

  absl::Status ScaleThreads(Device cpu) {
    const int most = std::exchange(cpu.slots, 1);
    ASSIGN_OR_RETURN(const auto sizes, SizesFor(cpu));
    for (int n = sizes.first; n <= sizes.second; ++n) {
      double alone = 0;
      for (cpu.slots = 1;; cpu.slots = std::min(most, MoreThreads(cpu.slots))) {
        ASSIGN_OR_RETURN(const Timing timing,
                         AddRow("scaling", {{"device", cpu.model}, {"threads", cpu.slots}},
                                {WithKernelFor(cpu, n)}, n));
        if (cpu.slots == 1) alone = timing.Mean();
        tables_["scaling"].back().update(GainsOf(alone / timing.Mean(), cpu.slots));
        tables_["scaling"].back()["busy_seconds"] = timing.busy_seconds;
        if (cpu.slots == most) break;
      }
    }
    return absl::OkStatus();
  }

  absl::Status ScaleGpus(const std::vector<Device>& gpus) {
    ASSIGN_OR_RETURN(const auto sizes, SizesFor(gpus.front()));
    for (int n = sizes.first; n <= sizes.second; ++n) {
      std::vector<Device> some;
      double alone = 0;
      for (const Device& gpu : gpus) {
        some.push_back(WithKernelFor(gpu, n));
        ASSIGN_OR_RETURN(const Timing timing, AddRow("gpus", {{"gpus", some.size()}}, some, n));
        if (some.size() == 1) alone = timing.Mean();
        tables_["gpus"].back().update(
            GainsOf(alone / timing.Mean(), static_cast<int>(some.size())));
      }
      RETURN_IF_ERROR(CompareRefilling(some.front(), n));
    }
    return absl::OkStatus();
  }

  absl::Status CompareRefilling(Device gpu, int n) {
    KernelEntry& kernel = gpu.kernels.front();
    if (!kernel.make_without_refill) return absl::OkStatus();
    for (const bool refills : {true, false}) {
      if (!refills) kernel.make = kernel.make_without_refill;
      ASSIGN_OR_RETURN(const Timing timing, AddRow("refilling", {{"refills", refills}}, {gpu}, n));
      tables_["refilling"].back()["active_lanes"] = 32 * timing.active_lanes;
    }
    return absl::OkStatus();
  }

  const Options& options_;
  Json tables_ = {{"kernels", Json::array()},
                  {"scaling", Json::array()},
                  {"gpus", Json::array()},
                  {"refilling", Json::array()}};
};

}  // namespace

absl::Status RunBench(const Options& options) {
  ASSIGN_OR_RETURN(const std::vector<Device> devices, ChooseTestedDevices(options.how));
  ASSIGN_OR_RETURN(const Json tables, Bench(options).Run(devices));
  std::cout << (options.json  ? OneLine(tables) + "\n"
                : options.csv ? TablesAsCsv(tables)
                              : TablesAsText(tables));
  return absl::OkStatus();
}

}  // namespace nqueens
