// Numbers as people type them. Errors say what was expected.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "kernels/constraints.h"
#include "ledger/portion.h"

namespace nqueens {

// Always decimal, whatever its leading zeros.
absl::StatusOr<int64_t> ParseInteger(const std::string& text, int64_t least, int64_t most);
absl::StatusOr<double> ParseReal(const std::string& text, double least, double most);

// Such as "3/100".
absl::StatusOr<Portion> ParsePortion(const std::string& text);

// "3,1" counts rows and columns from 0 at the top left; "b4" is chess notation, from the bottom
// left.
absl::StatusOr<Square> ParseSquare(const std::string& text, int n);

// With or without "0x".
absl::StatusOr<uint32_t> ParseHex(const std::string& text);

}  // namespace nqueens
