#include "kernels/count.h"

#include "absl/strings/str_format.h"

namespace nqueens {

std::optional<Count> Count::Parse(std::string_view text) {
  if (text.empty()) return std::nullopt;
  Count count;
  for (const char digit : text) {
    if (digit < '0' || digit > '9') return std::nullopt;
    count = count * 10 + Count(static_cast<uint64_t>(digit - '0'));
    if (count.overflowed()) return std::nullopt;
  }
  return count;
}

Count& Count::operator+=(Count other) {
  const absl::uint128 sum = value_ + other.value_;
  value_ = sum < value_ ? absl::Uint128Max() : sum;
  return *this;
}

Count Count::operator*(uint64_t factor) const {
  const bool is_narrow = absl::Uint128High64(value_) == 0;
  const bool fits =
      is_narrow || (!overflowed() && (factor == 0 || value_ <= absl::Uint128Max() / factor));
  Count product;
  product.value_ = fits ? value_ * factor : absl::Uint128Max();
  return product;
}

Count& Count::operator-=(Count other) {
  value_ = overflowed() || other.value_ > value_ ? absl::Uint128Max() : value_ - other.value_;
  return *this;
}

std::optional<Count> Count::DividedBy(uint64_t divisor) const {
  if (overflowed() || value_ % divisor != 0) return std::nullopt;
  Count quotient;
  quotient.value_ = value_ / divisor;
  return quotient;
}

std::string Count::ToString() const {
  return overflowed() ? "overflow" : absl::StrFormat("%d", value_);
}

}  // namespace nqueens
