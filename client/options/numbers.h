// Numbers as people type them. Errors say what was expected.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "kernels/constraints.h"

namespace nqueens {

// Always decimal, whatever its leading zeros.
absl::StatusOr<int64_t> ParseInteger(const std::string& text, int64_t least, int64_t most);
absl::StatusOr<double> ParseReal(const std::string& text, double least, double most);

// Part `index`, from 0, of `parts`.
struct Portion {
  int64_t index = 0;
  int64_t parts = 1;

  bool operator==(const Portion& other) const = default;
};
inline constexpr int64_t kMostPortions = 100'000;

// Such as "3/100".
absl::StatusOr<Portion> ParsePortion(const std::string& text);

// "3,1" counts rows and columns from 0 at the top left; "b4" is chess notation, from the bottom
// left.
absl::StatusOr<Square> ParseSquare(const std::string& text, int n);

// With or without "0x".
absl::StatusOr<uint32_t> ParseHex(const std::string& text);

// Such as "512M", "1.5GB" or "2GiB"; units are powers of 1024.
absl::StatusOr<uint64_t> ParseBytes(const std::string& text);

}  // namespace nqueens
