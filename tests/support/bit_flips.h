#pragma once

#include <random>

#include "kernels/color/stems/stems.h"

namespace nqueens {

// Counts with stems, and flips one random bit at one random visit of a site.
class BitFlipper {
 public:
  explicit BitFlipper(FaultSite site) {
    KernelOptions options;
    options.fault_hook = [this, site](FaultSite here, std::span<uint32_t> words) {
      if (here != site || words.empty() || visits_++ != chosen_) return;
      // A sum's high bits would overflow, and so give themselves away.
      words[site == FaultSite::kSum ? 0 : random_() % words.size()] ^= 1U << random_() % 32;
    };
    kernel_ = color::stems::MakeStemsKernel(options);
  }

  // A flip needs a sound run of the same work before it, which counts the visits.
  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work, bool flips) {
    chosen_ = flips && sound_visits_ > 0 ? random_() % sound_visits_ : SIZE_MAX;
    visits_ = 0;
    absl::StatusOr<Outcome> outcome = kernel_->Run(problem, work, {});
    if (!flips) sound_visits_ = visits_;
    return outcome;
  }

 private:
  std::mt19937_64 random_;
  size_t visits_ = 0;
  size_t sound_visits_ = 0;
  size_t chosen_ = 0;
  std::unique_ptr<Kernel> kernel_;
};

}  // namespace nqueens
