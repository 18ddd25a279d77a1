#pragma once

#include <random>
#include <vector>
#include "kernels/runtime/devices.h"

namespace nqueens {

inline constexpr std::pair<const char*, FaultSite> kFaultSites[] = {
    {"frontier", FaultSite::kFrontier},
    {"slice", FaultSite::kSlice},
    {"table", FaultSite::kTable},
    {"sum", FaultSite::kSum}};

struct FlipCounts {
  int harmless = 0;  // They changed no sum, whether or not a check saw them.
  int caught = 0;
  int missed = 0;
};

// Counts with stems, and flips one bit, drawn evenly from all that pass through a site.
class BitFlipper {
 public:
  BitFlipper(FaultSite site, Device::Kind kind) {
    KernelOptions options;
    options.fault_hook = [this, site](FaultSite here, std::span<uint32_t> words) {
      if (here == site) {
        if (chosen_ - seen_ < words.size()) words[chosen_ - seen_] ^= 1U << random_() % 32;
        seen_ += words.size();
      }
      if (here == FaultSite::kSum) sums_.insert(sums_.end(), words.begin(), words.end());
    };
    const Device device =
        kind == Device::Kind::kCpu ? CpuDevice(1, options) : EmulatedGpuDevice(0, options);
    kernel_ = device.Find("stems")->make();
  }

  // Runs the work soundly, and then once for each flip.
  void Try(const Problem& problem, const Spans& work, int flips, FlipCounts& counts) {
    const Count truth = Run(problem, work, SIZE_MAX).value().count;
    const std::vector<uint32_t> sound_sums = sums_;
    const size_t words = seen_;
    for (int i = 0; i < flips && words > 0; ++i) {
      const absl::StatusOr<Outcome> outcome = Run(problem, work, random_() % words);
      if (outcome.ok()) {
        ++(outcome->count == truth ? counts.harmless : counts.missed);
      } else if (!absl::IsDataLoss(outcome.status())) {
        ++counts.missed;
      } else {
        const bool were_sound =
            !sums_.empty() && std::equal(sums_.begin(), sums_.end(), sound_sums.begin());
        ++(were_sound ? counts.harmless : counts.caught);
      }
    }
  }

 private:
  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work, size_t chosen) {
    chosen_ = chosen;
    seen_ = 0;
    sums_.clear();
    return kernel_->Run(problem, work, {});
  }

  std::mt19937_64 random_;
  size_t chosen_ = 0;
  size_t seen_ = 0;
  std::vector<uint32_t> sums_;
  std::unique_ptr<Kernel> kernel_;
};

}  // namespace nqueens
