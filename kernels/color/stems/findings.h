// What the stems kernels check of their own data, on a CPU and on a GPU; see
// docs/reference/trust.md.
//
// A queen takes one rising diagonal and one falling one, so a placement's 64 bits always have even
// parity. One flipped bit makes it odd, and with it the XOR of all placements of a frontier, and
// one bit of the XOR of a word's 64 slices. No checksum needs to be stored.
#pragma once

#include <array>
#include <bit>
#include <utility>

#include "kernels/color/spot_check.h"
#include "kernels/color/tiles/tile.h"

namespace nqueens::color::stems {

inline constexpr char kFrontierChanged[] = "a frontier changed in memory";
inline constexpr char kSliceChanged[] = "a slice changed in memory";
inline constexpr char kEntriesChanged[] = "a task's entries changed in memory";

// Keeps the first failed check, so that inner loops need no way out.
class Findings {
 public:
  void Expect(bool holds, const char* finding) {
    if (!holds && first_ == nullptr) first_ = finding;
  }

  // DataLoss if a check has failed since the last call.
  absl::Status Take() {
    return first_ == nullptr ? absl::OkStatus() : DeviceFault(std::exchange(first_, nullptr));
  }

 private:
  const char* first_ = nullptr;
};

inline void ShowSums(const FaultHook& hook, BinSums& sums) {
  if (!hook) return;
  auto words = std::bit_cast<std::array<uint32_t, sizeof(sums) / sizeof(uint32_t)>>(sums);
  hook(FaultSite::kSum, words);
  sums = std::bit_cast<BinSums>(words);
}

}  // namespace nqueens::color::stems
