// What a board's symmetries do to its lines, which is all that tells odd boards from even ones in
// the clusters cut. Stored subproblems depend on it, so it never changes.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>

#include "kernels/color/line_sets.h"

namespace nqueens::color {

// The white row sets that have `size` odd rows, and just these central ones.
struct Cluster {
  int size = 0;
  RowSet central = 0;

  auto operator<=>(const Cluster& other) const = default;  // NOLINT(modernize-use-nullptr)
};

// Orders halves by their central lines. All images of a half have the same, and halves with few
// central lines have high ones.
using Level = uint32_t;

class BoardParity {
 public:
  // An even half has `width` central lines, from line `first` on.
  BoardParity(int n, int first, int width) : n_(n), first_(first), width_(width) {}
  virtual ~BoardParity() = default;

  virtual Cluster MirrorOf(Cluster cluster, RowSet central_rows) const = 0;
  virtual HalfSet MirrorOf(HalfSet even) const = 0;
  virtual Level LevelOfEven(int size, HalfSet even) const = 0;
  virtual Level LevelOfOdd(int size, HalfSet odd) const = 0;
  // How many lines of an odd half its level depends on.
  virtual int odd_width() const = 0;
  // One number for the central lines of a set's two halves, the lesser first.
  virtual uint32_t Fold(HalfSet low, HalfSet high) const = 0;

  int first() const { return first_; }
  int width() const { return width_; }

 protected:
  HalfSet CentralOf(HalfSet half) const { return half >> first_ & LowBits(width_); }

  // By the number of lines that are missing, and then by the lesser of the set and its reversal.
  static Level UpToReversal(HalfSet lines, int width) {
    return (width - SizeOf(lines)) << width | std::min(lines, Reversed(lines, width));
  }

  int n_;

 private:
  int first_;
  int width_;
};

// A mirror keeps the colors, and reverses each half.
class OddBoard final : public BoardParity {
 public:
  using BoardParity::BoardParity;

  Cluster MirrorOf(Cluster cluster, RowSet /*central_rows*/) const override { return cluster; }
  HalfSet MirrorOf(HalfSet even) const override { return Reversed(even, HalfWidth(n_, 0)); }
  Level LevelOfEven(int /*size*/, HalfSet even) const override {
    return width() == 0 ? 0 : UpToReversal(CentralOf(even), width());
  }
  Level LevelOfOdd(int /*size*/, HalfSet /*odd*/) const override { return 0; }
  int odd_width() const override { return 0; }
  uint32_t Fold(HalfSet /*low*/, HalfSet high) const override { return high; }
};

// A mirror swaps the colors, and a half turn swaps the two halves.
class EvenBoard final : public BoardParity {
 public:
  using BoardParity::BoardParity;

  Cluster MirrorOf(Cluster cluster, RowSet central_rows) const override {
    return {n_ / 2 - cluster.size, cluster.central ^ central_rows};
  }
  HalfSet MirrorOf(HalfSet even) const override { return even; }
  Level LevelOfEven(int size, HalfSet even) const override {
    if (width() == 0) return 0;
    // A twin reverses all central lines but the first. If those decide first, then a half and its
    // twin nearly always count for the same clusters, and can share a table.
    const auto level = [&](HalfSet lines) {
      return UpToReversal(lines >> 1, width() - 1) << width() | lines;
    };
    const HalfSet central = CentralOf(even);
    // A mirror keeps the size only if both colors have as many queens.
    if (4 * size != n_) return level(central);
    return std::max(level(central), level(central ^ LowBits(width())));
  }
  Level LevelOfOdd(int size, HalfSet odd) const override {
    return LevelOfEven(size, Reversed(odd, n_ / 2));
  }
  int odd_width() const override { return width(); }
  uint32_t Fold(HalfSet low, HalfSet high) const override { return high * (high + 1) / 2 + low; }
};

}  // namespace nqueens::color
