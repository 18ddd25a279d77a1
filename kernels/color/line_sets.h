// Sets of rows or columns, and the symmetries that act on them. See docs/reference/color-method.md.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "kernels/color/set_code.h"

namespace nqueens::color {

enum class Color : uint8_t { kWhite, kBlack };
inline constexpr std::array kColors = {Color::kWhite, Color::kBlack};

constexpr Color Other(Color color) {
  return color == Color::kWhite ? Color::kBlack : Color::kWhite;
}

// Bit r stands for row r.
using RowSet = uint32_t;

// Some of the even lines, or some of the odd ones: bit i stands for line 2i + parity.
using HalfSet = uint32_t;

inline constexpr int kMaxHalfWidth = 16;
inline constexpr HalfSet kHalfSetEnd = HalfSet{1} << kMaxHalfWidth;

// A set of rows or of columns, by parity.
struct Halves {
  HalfSet even = 0;
  HalfSet odd = 0;
};

constexpr int SizeOf(uint32_t set) { return std::popcount(set); }
constexpr uint32_t LowBits(int count) { return static_cast<uint32_t>((uint64_t{1} << count) - 1); }

// How many of a board's lines have this parity.
constexpr int HalfWidth(int n, int parity) { return (n + 1 - parity) / 2; }

constexpr uint32_t Reversed(uint32_t set, int width) {
  set = (set & 0x55555555U) << 1 | (set >> 1 & 0x55555555U);
  set = (set & 0x33333333U) << 2 | (set >> 2 & 0x33333333U);
  set = (set & 0x0F0F0F0FU) << 4 | (set >> 4 & 0x0F0F0F0FU);
  return static_cast<uint32_t>(uint64_t{__builtin_bswap32(set)} >> (32 - width));
}

constexpr Halves HalvesOf(RowSet rows) {
  const auto even_bits = [](uint32_t set) {
    set &= 0x55555555U;
    set = (set | set >> 1) & 0x33333333U;
    set = (set | set >> 2) & 0x0F0F0F0FU;
    set = (set | set >> 4) & 0x00FF00FFU;
    return (set | set >> 8) & 0xFFFFU;
  };
  return {even_bits(rows), even_bits(rows >> 1)};
}

// Gives the members of `places`, from the lowest on, the bits of `bits`.
constexpr uint32_t Deposited(uint32_t bits, uint32_t places) {
  uint32_t set = 0;
  for (; bits != 0; bits >>= 1, places &= places - 1) set |= (bits & 1) * (places & -places);
  return set;
}

// The reverse: the bits that `set` has at `places`, side by side.
constexpr uint32_t Extracted(uint32_t set, uint32_t places) {
  uint32_t bits = 0;
  for (uint32_t bit = 1; places != 0; bit <<= 1, places &= places - 1)
    bits |= (set & places & -places) != 0 ? bit : 0;
  return bits;
}

// Counts `width` lines from the edges in, taking turns between the two edges.
constexpr int DepthOf(int line, int width) {
  const int from_last = width - 1 - line;
  return line <= from_last ? 2 * line : 2 * from_last + 1;
}

constexpr int LineAtDepth(int depth, int width) {
  return depth % 2 == 0 ? depth / 2 : width - 1 - depth / 2;
}

constexpr RowSet RowsOf(Halves halves) {
  return Deposited(halves.even, 0x55555555U) | Deposited(halves.odd, 0xAAAAAAAAU);
}

// Even members less odd members.
constexpr int Excess(RowSet rows) {
  return SizeOf(rows & 0x55555555U) - SizeOf(rows & 0xAAAAAAAAU);
}

// Whether the white queens of a solution could stand on just these rows.
constexpr bool IsFeasible(int n, RowSet rows) { return Excess(rows) == n % 2; }

// Bit s stands for the Symmetry whose bits are s.
using Reflections = uint8_t;
inline constexpr Reflections kAllReflections = 0b1111;

// The least of the sets that reflections of the board turn `rows` into.
RowSet LeaderOf(int n, RowSet rows, Reflections reflections = kAllReflections);
int OrbitSize(int n, RowSet rows, Reflections reflections = kAllReflections);

// The subsets of `width` lines that have `size` members, in rising order.
std::span<const uint16_t> SubsetsOfSize(int width, int size);

// Entry s is the place of s in SubsetsOfSize(width, SizeOf(s)), whatever the width.
std::span<const uint16_t> SubsetRanks();

// Bend a board's odd lines into a ring. Sets are alike if turning or reflecting the ring, or on an
// even board complementing, maps one to the other; such groups are ordered by their least mask.
// Entry s is how many sets of the size of s lie in earlier groups.
std::span<const uint16_t> RingRanks(int n);

}  // namespace nqueens::color
