#include "kernels/color/line_sets.h"

#include <algorithm>
#include <array>
#include <mutex>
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

std::vector<uint16_t> RankOnRing(int width, HalfSet swap) {
  std::vector<uint16_t> ranks(size_t{1} << width, kNoPlace);
  std::array<uint16_t, kMaxHalfWidth + 1> ranked_by_size = {};
  for (HalfSet least = 0; least < ranks.size(); ++least) {
    if (ranks[least] != kNoPlace) continue;
    // A complement has another size, but there as many sets come before it.
    const uint16_t rank = ranked_by_size[SizeOf(least)];
    const HalfSet mirrored = Reversed(least, width);
    for (HalfSet set : {least, mirrored, least ^ swap, mirrored ^ swap}) {
      for (; ranks[set] == kNoPlace; set = (set << 1 | set << 1 >> width) & LowBits(width)) {
        ranks[set] = rank;
        ++ranked_by_size[SizeOf(set)];
      }
    }
  }
  return ranks;
}

}  // namespace

RowSet LeaderOf(int n, RowSet rows) { return std::ranges::min(Orbit(n, rows)); }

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

std::span<const uint16_t> RingRanks(int n) {
  static std::array<std::once_flag, 2 * kMaxHalfWidth + 1> is_ranked;
  static std::array<std::vector<uint16_t>, is_ranked.size()> ranks;
  std::call_once(is_ranked[n],
                 [n] { ranks[n] = RankOnRing(n / 2, n % 2 == 0 ? LowBits(n / 2) : 0); });
  return ranks[n];
}

}  // namespace nqueens::color
