#include "kernels/color/line_sets.h"

#include <algorithm>
#include <array>
#include <mutex>
#include <vector>

namespace nqueens::color {
namespace {

// By symmetry; `rows` itself for those that the board lacks. A mirror or a flip swaps the colors of
// an even board, and keeps those of an odd one.
std::array<RowSet, 4> Images(int n, RowSet rows, Reflections reflections) {
  const RowSet swap = n % 2 == 0 ? LowBits(n) : 0;
  const RowSet flipped = Reversed(rows, n);
  std::array images = {rows, rows ^ swap, flipped ^ swap, flipped};
  for (size_t i = 0; i < images.size(); ++i)
    images[i] = (reflections >> i & 1) != 0 ? images[i] : rows;
  return images;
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

RowSet LeaderOf(int n, RowSet rows, Reflections reflections) {
  return std::ranges::min(Images(n, rows, reflections));
}

int OrbitSize(int n, RowSet rows, Reflections reflections) {
  const int size = std::popcount(reflections);
  const auto fixing = std::ranges::count(Images(n, rows, reflections), rows) - (4 - size);
  return size / static_cast<int>(fixing);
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
