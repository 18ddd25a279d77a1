// Placements of one class of queens, packed so that a vector filters sixteen at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/base/scratch.h"
#include "kernels/color/term.h"

namespace nqueens::color {

// Nibble i is the column of the queen on row i of its class.
using Placement = uint32_t;
inline constexpr int kPlacementRows = 8;

// Lists hold no more rows than this, which keeps each under 15 MB.
inline constexpr int kMaxListedRows = 6;
inline constexpr uint32_t kMaxListedRun = 720;  // kMaxListedRows factorial.

// Vector code may read or write this far past the last placement of a buffer.
inline constexpr size_t kPlacementSlack = kMaxListedRun + 16;

inline constexpr auto kColumnsOfPair = [] {
  std::array<HalfSet, 256> columns = {};
  for (size_t pair = 0; pair < columns.size(); ++pair)
    columns[pair] = (1U << pair % 16) + (1U << pair / 16);
  return columns;
}();

// The columns of a placement of `rows` queens, which lie in its first kPairs bytes.
template <int kPairs>
HalfSet ColumnsOf(Placement placement, int rows) {
  HalfSet columns = 0;
  for (int pair = 0; pair < kPairs; ++pair)
    columns += kColumnsOfPair[placement >> (8 * pair) & 0xFF];
  // The rows that it lacks read as column 0.
  return columns - (2 * kPairs - rows);
}

// The squares of a class's first rows that some other queens of its color attack.
class Shadow {
 public:
  // Adds the diagonals of the queen on a board square.
  void Cast(const QueenClass& onto, int row, int column) {
    for (int i = 0; i < std::min(onto.size, kPlacementRows); ++i) {
      for (const int hit : {column + onto.rows[i] - row, column - onto.rows[i] + row}) {
        if (hit >= 0 && hit < 2 * kMaxHalfWidth) rows_by_column_[hit / 2] |= 1U << i;
      }
    }
  }

  void Close(int column) { rows_by_column_[column] = UINT8_MAX; }

  // The columns of a row that are not attacked.
  HalfSet Open(int row, int width) const {
    std::array<uint64_t, 2> eights = std::bit_cast<std::array<uint64_t, 2>>(rows_by_column_);
    // The product gathers bit `row` of each byte in the top byte.
    for (uint64_t& eight : eights) eight = (eight >> row & 0x0101010101010101) * 0x0102040810204080;
    return ~static_cast<HalfSet>(eights[0] >> 56 | eights[1] >> 56 << 8) & LowBits(width);
  }

  const uint8_t* rows_by_column() const { return rows_by_column_.data(); }

 private:
  alignas(16) std::array<uint8_t, kMaxHalfWidth> rows_by_column_ = {};
};

// Neighboring placements that use one set of columns.
struct Run {
  uint32_t start;
  uint32_t size;
  uint32_t target;  // The table row or column of that set.
};

// Runs, and the placements that they index: in `storage`, or in a list that outlives them.
struct RunList {
  const Placement* placements = nullptr;
  std::vector<Run> runs;
  size_t total = 0;
  Scratch<Placement> storage;
};

// Copies the placements whose first `rows` queens are clear of `shadow`, ORs `extra` into them, and
// returns how many there are.
size_t CopyClear(std::span<const Placement> from, int rows, const Shadow& shadow, Placement extra,
                 Placement* to);

// The same for each run. Runs that end up empty are dropped.
void FilterRuns(const RunList& from, int rows, const Shadow& shadow, RunList& to);

// Makes one run of all the placements, without a target.
void MergeRuns(const RunList& from, RunList& to);

}  // namespace nqueens::color
