// The terms of one size, laid into a frame.
//
// A *frame* has the m closed lines of an even board between m + 1 open ones. So it holds two
// *windows* of the board's size, which mirror each other, and a table of the frame has the entries
// of all four pairs of a window of rows and one of columns. Its tables are those of a board of
// N + 2, whose first column and last row stay empty.
#pragma once

#include <array>
#include <vector>

#include "kernels/color/frames/ranking.h"

namespace nqueens::color::frames {

class Frame {
 public:
  // A half of the color with more queens, which is the first side of a tile.
  struct Half {
    uint32_t number;  // Its bits in a number.
    Standing standing;
    double spread;
    Link link;  // For the side whose open rows it decides.
  };

  // Sums over some halves.
  struct Tally {
    size_t halves = 0;
    double spread = 0;

    Tally With(const Half& half) const { return {halves + 1, spread + half.spread}; }
  };

  Frame(int n, int size, bool is_second);

  int n() const { return n_; }
  const Ranking& ranking() const { return ranking_; }

  // A number has a bit for each closed row and for each open row of the frame.
  Numbers numbers() const { return {0, n_ + 1}; }

  // By rising numbers. Side 0 has the open rows in each window, and side 1 the closed rows that
  // have weight.
  const std::vector<Half>& HalvesOf(size_t side) const { return halves_[side]; }
  uint32_t BitsOf(size_t side) const { return bits_[side]; }

  // Of those that stand no higher than this.
  const std::array<Tally, 2>& TallyUpTo(Standing standing) const { return tallies_[standing]; }

  // Of a tile that has these halves.
  std::array<TableCost, 2> CostsOf(HalfSet closed_columns, const std::array<Tally, 2>& rows) const;
  TileSize Measure(HalfSet closed_columns, const std::array<Tally, 2>& rows) const;

  bool IsCrowded(size_t side) const { return ModelOf(side).is_crowded; }

 private:
  ColorModel ModelOf(size_t side) const;

  int n_;
  Ranking ranking_;
  std::array<std::vector<Half>, 2> halves_;
  std::array<uint32_t, 2> bits_ = {};
  std::vector<std::array<Tally, 2>> tallies_;  // By standing.
};

}  // namespace nqueens::color::frames
