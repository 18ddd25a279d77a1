#include "kernels/color/frames/ranking.h"

#include <algorithm>
#include <array>
#include <utility>

namespace nqueens::color::frames {
namespace {

// Shifts and mirrors keep it. Halves that lie close together rank low, and are cheap to count.
using Rank = std::array<int, 3>;

int SpanOf(HalfSet half) {
  return half == 0 ? 0 : static_cast<int>(std::bit_width(half)) - std::countr_zero(half);
}

// The sum of its members, and of their squares.
std::pair<int, int> MomentsOf(HalfSet half) {
  std::pair<int, int> moments;
  for (; half != 0; half &= half - 1) {
    const int line = std::countr_zero(half);
    moments = {moments.first + line, moments.second + line * line};
  }
  return moments;
}

Rank RankOf(HalfSet half) {
  const HalfSet inner = half & (half - 1) & ~std::bit_floor(half);
  const auto [sum, squares] = MomentsOf(half);
  return {SpanOf(half), SpanOf(inner), SizeOf(half) * squares - sum * sum};
}

// The power makes bins narrow where the work is.
uint8_t BinOfShare(uint64_t part, uint64_t whole, int bins, int power) {
  uint64_t above = bins;
  uint64_t below = 1;
  for (int i = 0; i < power; ++i) {
    above *= part;
    below *= whole;
  }
  return static_cast<uint8_t>(std::min<uint64_t>(bins - 1, above / below));
}

}  // namespace

Ranking::Ranking(int width, int size, bool is_second)
    : width_(width), size_(size), is_second_(is_second) {
  std::vector<Rank> ranks;
  for (const HalfSet half : halves()) {
    // If both colors have as many queens, a symmetry may also swap them.
    ranks.push_back(IsBalanced() ? std::max(RankOf(half), RankOf(half ^ LowBits(width)))
                                 : RankOf(half));
  }
  std::vector<Rank> sorted = ranks;
  std::ranges::sort(sorted);
  for (const Rank& rank : ranks) {
    const auto no_higher =
        static_cast<Standing>(std::ranges::upper_bound(sorted, rank) - sorted.begin());
    const auto no_lower =
        static_cast<Standing>(sorted.end() - std::ranges::lower_bound(sorted, rank));
    places_.push_back({is_second ? no_lower : no_higher,
                       BinOfShare(no_higher, ranks.size(), kTopBins, 4),
                       BinOfShare(no_lower, ranks.size(), kBottomBins, 2)});
  }
}

int Ranking::FaceOf(HalfSet half) const {
  const HalfSet image = Reversed(half, width_);
  if (half == image) return 1;
  return std::pair(MomentsOf(half).first, half) < std::pair(MomentsOf(image).first, image) ? 2 : 0;
}

int Ranking::OrbitOf(HalfSet closed_columns) const {
  if (!IsBalanced()) return 2 * FaceOf(closed_columns);
  const HalfSet image = Reversed(closed_columns, width_);
  const std::array orbit = {closed_columns, image, closed_columns ^ LowBits(width_),
                            image ^ LowBits(width_)};
  if (closed_columns != std::ranges::max(orbit)) return 0;
  return static_cast<int>(orbit.size() / std::ranges::count(orbit, closed_columns));
}

Sections Ranking::SectionsOf(HalfSet closed_columns) const {
  const Section first = size_ * kTopBins * kBottomBins;
  const Place& place = Of(closed_columns);
  return is_second_ ? Sections{first + place.bottom, kBottomBins}
                    : Sections{first + place.top * kBottomBins, 1};
}

}  // namespace nqueens::color::frames
