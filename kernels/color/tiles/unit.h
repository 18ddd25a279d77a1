// What the cuts that are counted in tiles have in common. Such a cut's line is a row of *units*,
// and a unit is a run of *numbers*, each of which stands for some rows. A number has a bit for each
// row that varies, so an aligned run of numbers fixes some rows and leaves the others free: it is a
// tile.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <optional>

#include "kernels/color/tiles/tile.h"
#include "kernels/planner.h"

namespace nqueens::color {

// The 2^bits numbers from `first` on, which is a multiple of that.
struct Numbers {
  uint32_t first = 0;
  int bits = 0;

  // The most that start at `first` and end by `end`.
  static Numbers Within(uint32_t first, uint32_t end) {
    return {first, std::min<int>(std::countr_zero(first), std::bit_width(end - first) - 1)};
  }

  uint32_t end() const { return first + (uint32_t{1} << bits); }
  Numbers lower() const { return {first, bits - 1}; }
  Numbers upper() const { return {lower().end(), bits - 1}; }
};

// What can be told of a tile without making it.
struct TileSize {
  Weight cost = 0;
  std::array<size_t, 2> links = {};  // By side.
  size_t other_tables = 1;
  size_t most_columns = 0;  // No table has more, even if it had all sets of its size.

  size_t row_sets() const { return links[0] * links[1]; }
};

// Bin b of a tile belongs to the section first + b * stride.
struct Sections {
  Section first = 0;
  Section stride = 1;

  bool operator==(const Sections& other) const = default;

  Section Of(int bin) const { return first + bin * stride; }
};

class Unit {
 public:
  virtual ~Unit() = default;

  virtual Numbers numbers() const = 0;
  virtual Sections sections() const = 0;
  // The number may be the end of the unit's.
  virtual Key KeyAt(uint32_t number) const = 0;
  virtual TileSize Measure(Numbers numbers) const = 0;
  // It must have a row set. The unit must outlive it.
  virtual Tile TileAt(Numbers numbers) const = 0;
};

// The numbers of a unit from `first` up to `end`.
struct UnitPart {
  std::shared_ptr<const Unit> unit;
  uint32_t first = 0;
  uint32_t end = 0;
};

// The units of one problem. It must outlive them.
class Tiling {
 public:
  virtual ~Tiling() = default;

  // Of the first unit that has any of its numbers in the span.
  virtual std::optional<UnitPart> FirstPart(const Span& span) const = 0;
};

// Of a unit's cost, in the numbers before `number`. It rises from 0 to the cost of the whole.
Weight WeightInside(const Unit& unit, uint32_t number);

// A number strictly inside a part, with at least half of `front` before it. None if the part is no
// heavier than `front`, or its last tile is needed for that.
std::optional<uint32_t> CutInside(const UnitPart& part, Weight front);

// `tally`, on a board of N.
SlowKernel SlowKernelOfTiles(int n);

}  // namespace nqueens::color
