#include "kernels/color/line_sets.h"

#include <algorithm>
#include <array>
#include <vector>

namespace nqueens::color {
namespace {

// With repeats. A mirror swaps the colors of an even board, and keeps those of an odd one.
std::array<RowSet, 4> Orbit(int n, RowSet rows) {
  const RowSet swap = n % 2 == 0 ? LowBits(n) : 0;
  const RowSet flipped = Reversed(rows, n);
  return {rows, flipped, rows ^ swap, flipped ^ swap};
}

struct SubsetIndex {
  SubsetIndex() : ranks(kHalfSetEnd) {
    for (HalfSet set = 0; set < kHalfSetEnd; ++set) {
      std::vector<uint16_t>& peers = by_size[SizeOf(set)];
      ranks[set] = static_cast<uint16_t>(peers.size());
      peers.push_back(static_cast<uint16_t>(set));
    }
  }

  std::array<std::vector<uint16_t>, kMaxHalfWidth + 1> by_size;
  std::vector<uint16_t> ranks;
};

const SubsetIndex& Subsets() {
  static const SubsetIndex index;
  return index;
}

}  // namespace

bool LeadsOrbit(int n, RowSet rows) { return std::ranges::min(Orbit(n, rows)) == rows; }

int OrbitSize(int n, RowSet rows) {
  const std::array<RowSet, 4> orbit = Orbit(n, rows);
  return static_cast<int>(orbit.size() / std::count(orbit.begin(), orbit.end(), rows));
}

std::span<const uint16_t> SubsetsOfSize(int width, int size) {
  if (size > width) return {};
  const HalfSet last = LowBits(size) << (width - size);
  return {Subsets().by_size[size].data(), Subsets().ranks[last] + size_t{1}};
}

std::span<const uint16_t> SubsetRanks() { return Subsets().ranks; }

}  // namespace nqueens::color
