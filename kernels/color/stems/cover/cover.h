// Chooses stems for some open halves, so that each half is one of them plus two rows.
//
// Taking the two outermost rows off each half would give many stems with few halves each. The
// fewest stems are a covering design, but stems with outer rows have larger frontiers, stems that
// begin alike share theirs, and lanes come in fours and eights. So the search in this folder seeks
// the least expected cost. The same question always gets the same cover.
#pragma once

#include <span>
#include <vector>

#include "kernels/color/stems/row_lines.h"

namespace nqueens::color::stems {

struct Stem {
  std::vector<int> rows;  // In the order of their placing.
  std::vector<HalfSet> halves;

  HalfSet row_set() const { return SetOf(rows); }
  // Whether it has all rows of its one half, whose leaves are then listed one by one.
  bool is_listed() const { return std::ssize(rows) == SizeOf(halves.front()); }
};

// Sorted by their rows. Either all are listed, or none.
using Cover = std::vector<Stem>;

// What a cover depends on, besides its halves.
struct Setting {
  RowLines lines;
  int closed_queens = 0;
  int lanes = 0;  // Of a bundle; 0 to list the leaves.

  auto operator<=>(const Setting& other) const = default;  // NOLINT(modernize-use-nullptr)
};

// The halves are distinct, of one size, and in rising order. With under three rows they are listed.
// A search takes up to a second, so all threads share the covers that were found.
Cover FindCover(Setting setting, std::span<const HalfSet> halves);

// Cuts a cover into *patches* of at most so many halves, where neighbors share the fewest rows.
std::vector<Cover> CutIntoPatches(Cover cover, size_t most_halves);

}  // namespace nqueens::color::stems
