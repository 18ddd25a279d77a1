// The weights and sections of the frames cut; docs/reference/ledger.md has the formulas.
//
// An even board has m lines of each parity. A term has four halves of q lines: the closed rows and
// columns of its color with more queens, and the open ones. The board's symmetries bring each of
// the four to the place of the closed columns once. So a term counts only if those outrank the
// others.
//
// Stored subproblems depend on these definitions, so they never change.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/color/tiles/unit.h"

namespace nqueens::color::frames {

// How many halves of its size rank no higher than a half. The second count ranks them in reverse.
using Standing = uint32_t;

inline constexpr int kTopBins = 32;
inline constexpr int kBottomBins = 16;

// The size of the halves of a section's terms.
constexpr int SizeOfSection(Section section) {
  return static_cast<int>(section / (kTopBins * kBottomBins));
}

// The halves of one size.
class Ranking {
 public:
  Ranking(int width, int size, bool is_second);

  int width() const { return width_; }
  int size() const { return size_; }
  std::span<const uint16_t> halves() const { return SubsetsOfSize(width_, size_); }

  Standing StandingOf(HalfSet half) const { return Of(half).standing; }

  // Of a half and its mirror image, one weighs 2 and the other 0.
  int FaceOf(HalfSet half) const;
  // How many closed columns these stand for; 0 if others stand for them.
  int OrbitOf(HalfSet closed_columns) const;

  // A section has the terms of one size whose top-ranking half is of one bin, and whose bottom one
  // is of one. The closed columns are at one end of a term's ranks, and so fix one of the two. The
  // other is the highest BinOf its halves.
  Sections SectionsOf(HalfSet closed_columns) const;
  int BinOf(HalfSet half) const { return is_second_ ? Of(half).top : Of(half).bottom; }

 private:
  struct Place {
    Standing standing;
    uint8_t top;
    uint8_t bottom;
  };

  const Place& Of(HalfSet half) const { return places_[ranks_[half]]; }
  bool IsBalanced() const { return 2 * size_ == width_; }

  int width_;
  int size_;
  bool is_second_;
  std::span<const uint16_t> ranks_ = SubsetRanks();
  std::vector<Place> places_;  // In the order of halves().
};

}  // namespace nqueens::color::frames
