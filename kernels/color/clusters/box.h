#pragma once

#include <array>
#include <vector>

#include "kernels/color/line_sets.h"

namespace nqueens::color {

// Within a unit, a color's closed class stands on the even columns, and its open class on the odd.
// This is the parity of the closed class's rows.
constexpr int ClosedParity(Color color) { return color == Color::kWhite ? 0 : 1; }

constexpr HalfSet EvenColumns(int n, HalfSet white_even, Color color) {
  return color == Color::kWhite ? white_even : white_even ^ LowBits(HalfWidth(n, 0));
}

// The halves that have `queens` rows: all of `fixed`, and the others from `open`.
struct HalfFamily {
  HalfSet fixed = 0;
  HalfSet open = 0;
  int queens = 0;

  bool operator==(const HalfFamily& other) const = default;

  // How many of the open rows a member has.
  int chosen() const { return queens - SizeOf(fixed); }
  size_t size() const { return chosen() < 0 ? 0 : SubsetsOfSize(SizeOf(open), chosen()).size(); }

  // In rising order.
  std::vector<HalfSet> Members() const {
    std::vector<HalfSet> members;
    if (size() == 0) return members;
    for (const HalfSet subset : SubsetsOfSize(SizeOf(open), chosen())) {
      members.push_back(fixed | Deposited(subset, open));
    }
    return members;
  }

  // The complements among `width` rows, which come in the opposite order.
  HalfFamily Complement(int width) const {
    return {LowBits(width) ^ fixed ^ open, open, width - queens};
  }
};

// Some of a cluster's white row sets: each even half of one family with each odd half of another.
struct Box {
  std::array<HalfFamily, 2> halves;  // By parity.

  bool operator==(const Box& other) const = default;

  size_t size() const { return halves[0].size() * halves[1].size(); }

  HalfFamily Rows(int n, Color color, int parity) const {
    return color == Color::kWhite ? halves[parity]
                                  : halves[parity].Complement(HalfWidth(n, parity));
  }
};

}  // namespace nqueens::color
