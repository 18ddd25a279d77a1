#pragma once

#include <cstdint>

namespace nqueens {

// Part `index`, from 0, of `parts`.
struct Portion {
  static constexpr int64_t kMostParts = 100'000;

  int64_t index = 0;
  int64_t parts = 1;

  bool IsValid() const { return index >= 0 && index < parts && parts <= kMostParts; }
  bool operator==(const Portion& other) const = default;
};

}  // namespace nqueens
