#pragma once

#include <compare>
#include <cstdint>

#include "kernels/color/line_sets.h"
#include "kernels/span.h"

namespace nqueens::color::frames {

// A place on the line of the frames cut: the size and the closed columns of a unit, and a number
// within it. Its key is stored, so the format never changes: the size in one byte, the columns in
// two and the number in four, big-endian.
struct Place {
  static constexpr size_t kKeySize = 7;

  int size = 0;
  HalfSet closed_columns = 0;
  uint32_t number = 0;

  auto operator<=>(const Place& other) const = default;  // NOLINT(modernize-use-nullptr)

  static Place FromKey(const Key& key) {
    const uint64_t packed = NumberIn(key);
    return {static_cast<int>(packed >> 48), static_cast<HalfSet>(packed >> 32) % kHalfSetEnd,
            static_cast<uint32_t>(packed)};
  }

  Key ToKey() const {
    return KeyOf(static_cast<uint64_t>(size) << 48 | uint64_t{closed_columns} << 32 | number,
                 kKeySize);
  }
};

}  // namespace nqueens::color::frames
