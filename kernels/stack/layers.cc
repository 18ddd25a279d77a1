#include "kernels/stack/layers.h"

#include <algorithm>
#include <memory>
#include <mutex>
#include <set>

namespace nqueens::stack {
namespace {

constexpr int kMostShort = 4;

}  // namespace

const Layers& Layers::Of(int n) {
  static std::array<std::once_flag, kMaxStackSize + 1> once;
  static std::array<std::unique_ptr<Layers>, kMaxStackSize + 1> all;
  std::call_once(once.at(n), [n] { all[n].reset(new Layers(n)); });
  return *all[n];
}

Layers::Layers(int n) : n_(n) {
  for (int square = n * n; square < 64 * std::ssize(empty_.squares); ++square) {
    empty_.squares[square / 64] |= uint64_t{1} << square % 64;
  }
  // A nibble reaches 8 with its diagonal's first miss too many.
  for (int k = 1; k <= kMostShort; ++k) empty_.misses |= Misses{0x1111} * (7 - k) << 16 * (k - 1);
  Columns columns = {};
  if (n > 0) List(columns, 0, 0, 0, 0);
}

void Layers::List(Columns& columns, int row, ColumnSet taken, ColumnSet rising, ColumnSet falling) {
  if (row == n_) return Add(columns);
  for (ColumnSet open = AllColumns(n_) & ~(taken | rising | falling); open != 0; open &= open - 1) {
    const ColumnSet queen = open & -open;
    columns[row] = static_cast<uint8_t>(FirstColumn(queen));
    List(columns, row + 1, taken | queen, (rising | queen) >> 1, (falling | queen) << 1);
  }
}

void Layers::Add(const Columns& columns) {
  constexpr int kLong = kMaxStackSize;  // The bit of the long diagonal.
  Footprint footprint;
  Listed listed;
  listed.squares.fill(kNoSquare);
  std::array<uint64_t, 2> diagonals = {};
  for (int row = 0; row < n_; ++row) {
    const int square = row * n_ + columns[row];
    listed.squares[row] = static_cast<uint8_t>(square);
    footprint.squares[square / 64] |= uint64_t{1} << square % 64;
    diagonals[0] |= uint64_t{1} << (kLong + row - columns[row]);
    diagonals[1] |= uint64_t{1} << (kLong + row + columns[row] - (n_ - 1));
  }
  if (((diagonals[0] & diagonals[1]) >> kLong & 1) == 0) return;
  for (int nibble = 0; nibble < 4 * kMostShort; ++nibble) {
    const int k = nibble / 4 + 1;
    const int bit = nibble / 2 % 2 == 0 ? kLong + k : kLong - k;
    footprint.misses |= (~diagonals[nibble % 2] >> bit & 1) << 4 * nibble;
    listed.misses |= (footprint.misses >> 4 * nibble & 1) << nibble;
  }
  columns_.push_back(columns);
  lists_.push_back(listed);
  footprints_.push_back(footprint);
}

LayerId Layers::ImageOf(LayerId layer, Symmetry symmetry) const {
  Columns image = {};
  for (int row = 0; row < n_; ++row) {
    const Square queen = symmetry.Apply({row, columns_[layer][row]}, n_);
    image[queen.row] = static_cast<uint8_t>(queen.column);
  }
  return std::lower_bound(columns_.begin(), columns_.end(), image) - columns_.begin();
}

std::vector<std::vector<LayerId>> Layers::OrbitOf(std::span<const LayerId> stack) const {
  std::set<std::vector<LayerId>> orbit;
  for (int bits = 0; bits < 8; ++bits) {
    std::vector<LayerId> image;
    for (const LayerId layer : stack) image.push_back(ImageOf(layer, {bits}));
    std::sort(image.begin(), image.end());
    orbit.insert(image);
  }
  return {orbit.begin(), orbit.end()};
}

}  // namespace nqueens::stack
