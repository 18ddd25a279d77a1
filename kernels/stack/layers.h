// The solutions that can be layers of a 3D stack; docs/reference/stack-method.md explains the
// method.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/board/board.h"

namespace nqueens::stack {

inline constexpr int kMaxStackSize = 13;
inline constexpr int kNoSquare = kMaxStackSize * kMaxStackSize;

using LayerId = uint32_t;
using Squares = std::array<uint64_t, 3>;  // Bit row * n + column.

// Each square of a diagonal belongs to a different layer. So a diagonal that is k squares short of
// N is missed by exactly k layers. A nibble counts these misses, for each diagonal with k up to 4.
using Misses = uint64_t;
inline constexpr Misses kTooManyMisses = 0x8888888888888888;

// What some layers take up.
struct Footprint {
  Squares squares = {};
  Misses misses = 0;

  bool Admits(const Footprint& layer) const {
    return ((squares[0] & layer.squares[0]) | (squares[1] & layer.squares[1]) |
            (squares[2] & layer.squares[2]) | ((misses + layer.misses) & kTooManyMisses)) == 0;
  }

  Footprint With(const Footprint& layer) const {
    return {{squares[0] | layer.squares[0], squares[1] | layer.squares[1],
             squares[2] | layer.squares[2]},
            misses + layer.misses};
  }

  bool Covers(int square) const { return (squares[square / 64] >> square % 64 & 1) != 0; }
};

// The solutions with a queen on both long diagonals, in dictionary order of their columns.
class Layers {
 public:
  using Columns = std::array<uint8_t, kMaxStackSize>;

  // Built once for each size.
  static const Layers& Of(int n);

  int n() const { return n_; }
  LayerId size() const { return columns_.size(); }
  const Columns& ColumnsOf(LayerId layer) const { return columns_[layer]; }
  // Filled up with kNoSquare, so that loops over them can be unrolled.
  const Columns& SquaresOf(LayerId layer) const { return lists_[layer].squares; }
  // A bit for each nibble of its Misses.
  uint32_t MissesOf(LayerId layer) const { return lists_[layer].misses; }
  const Footprint& FootprintOf(LayerId layer) const { return footprints_[layer]; }
  // Of no layer at all. Squares beyond the board count as taken.
  const Footprint& empty() const { return empty_; }

  LayerId ImageOf(LayerId layer, Symmetry symmetry) const;

  // A stack's distinct images, each with its layers in rising order; and they in rising order too.
  std::vector<std::vector<LayerId>> OrbitOf(std::span<const LayerId> stack) const;

 private:
  // A footprint in another form, and half its size.
  struct Listed {
    Columns squares;
    uint16_t misses = 0;
  };

  explicit Layers(int n);
  void List(Columns& columns, int row, ColumnSet taken, ColumnSet rising, ColumnSet falling);
  void Add(const Columns& columns);

  int n_;
  Footprint empty_;
  std::vector<Columns> columns_;
  std::vector<Footprint> footprints_;
  std::vector<Listed> lists_;
};

}  // namespace nqueens::stack
