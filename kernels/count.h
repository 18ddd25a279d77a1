#pragma once

#include <cstdint>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>

#include "absl/numeric/int128.h"

namespace nqueens {

// A number of solutions, in 128 bits: Q(29) does not fit 64. Arithmetic never wraps. A result that
// does not fit stays `overflowed()` for good, and its text is not a number.
class Count {
 public:
  constexpr Count() = default;
  constexpr explicit Count(uint64_t value) : value_(value) {}

  static Count Of(absl::uint128 value) {
    Count count;
    count.value_ = value;
    return count;
  }

  // Accepts decimal digits only.
  static std::optional<Count> Parse(std::string_view text);

  Count& operator+=(Count other);
  friend Count operator+(Count left, Count right) { return left += right; }
  Count operator*(uint64_t factor) const;
  // Below zero counts as an overflow.
  Count& operator-=(Count other);
  // None unless it divides evenly.
  std::optional<Count> DividedBy(uint64_t divisor) const;
  // Rounded down.
  Count Quotient(uint64_t divisor) const { return overflowed() ? *this : Of(value_ / divisor); }
  bool operator==(const Count& other) const = default;

  double ToDouble() const { return static_cast<double>(value_); }
  bool overflowed() const { return value_ == absl::Uint128Max(); }
  std::string ToString() const;

 private:
  absl::uint128 value_ = 0;
};

inline std::ostream& operator<<(std::ostream& out, Count count) { return out << count.ToString(); }

}  // namespace nqueens
