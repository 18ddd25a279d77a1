// A tight board is searched best by always taking the row or column with the fewest squares, but
// finding it costs a plain program more than all else. Here a node is a few vectors, with a lane
// for each line: a queen is one AND with her square's table, and the choice is a population count
// and a minimum. Nodes go a level at a time, in batches, so that no branch depends on one.
#include <algorithm>
#include <vector>

#include "kernels/completion/completion.h"
#include "kernels/completion/line_layout.h"
#include "kernels/scratch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/completion/tightest_line.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::completion::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// A lane's top bit is set while its line has no queen.
template <typename Lane>
class LineSearch {
 public:
  LineSearch(const LineLayout& layout, tree::Budget& budget)
      : queens_(layout.queens),
        width_(hwy::RoundUpTo(layout.sizes.size(), hn::Lanes(Tag()))),
        budget_(budget) {
    thread_local Scratch<Lane> memory;
    const size_t groups = layout.sizes.size() + layout.diagonals;
    ranks_ =
        memory.Reserve(width_ * (1 + layout.cells.size() + groups + (queens_ + 1) * (kBatch + 1)));
    tables_ = ranks_ + width_;
    Lane* const members = tables_ + width_ * layout.cells.size();
    nodes_ = members + width_ * groups;
    for (size_t line = 0; line < width_; ++line) {
      ranks_[line] = static_cast<Lane>(line - kOneSquare);
      nodes_[line] =
          line < layout.sizes.size() ? kEmpty | ((Lane{1} << layout.sizes[line]) - 1) : 0;
    }
    FillTables(layout, members, groups);
  }

  uint64_t CountAll() {
    const size_t line = Choose(nodes_, nodes_, nodes_) % kOneSquare;
    Queue queue;
    queue[0] = {0, static_cast<uint16_t>(line), static_cast<Lane>(nodes_[line] ^ kEmpty)};
    return queue[0].moves == 0 ? 0 : Expand(0, queue, 1);
  }

 private:
  using Tag = hn::ScalableTag<Lane>;
  static constexpr size_t kBits = 8 * sizeof(Lane);
  static constexpr Lane kEmpty = Lane{1} << (kBits - 1);
  static constexpr size_t kOneSquare = 256;
  static constexpr size_t kBatch = 127;

  // A node, and the squares of its tightest line that are still to try.
  struct Task {
    uint16_t node;
    uint16_t line;
    Lane moves;
  };
  using Queue = std::array<Task, kBatch + 1>;  // A ring.

  // A square's table has all that is left after a queen there. A group is a line or a diagonal.
  void FillTables(const LineLayout& layout, Lane* members, size_t groups) {
    const size_t lines = layout.sizes.size();
    const auto groups_of = [&](const LineLayout::Cell& cell) {
      return std::array{members + width_ * cell.bits[0].line, members + width_ * cell.bits[1].line,
                        members + width_ * (lines + cell.diagonals[0]),
                        members + width_ * (lines + cell.diagonals[1])};
    };
    std::fill_n(members, width_ * groups, 0);
    for (size_t line = 0; line < lines; ++line) members[width_ * line + line] = kEmpty;
    for (const LineLayout::Cell& cell : layout.cells) {
      for (Lane* const group : groups_of(cell)) {
        for (const auto [line, bit] : cell.bits) group[line] |= Lane{1} << bit;
      }
    }
    uint32_t place = 0;
    for (const LineLayout::Cell& cell : layout.cells) {
      const auto [row, column, rising, falling] = groups_of(cell);
      for (size_t i = 0; i < width_; ++i)
        tables_[place + i] = ~(row[i] | column[i] | rising[i] | falling[i]);
      for (const auto [line, bit] : cell.bits) table_of_[line * kBits + bit] = place;
      place += width_;
    }
  }

  // Makes a child, and returns its least of kOneSquare * squares + line. Filled lines wrap around
  // to the highest values.
  HWY_INLINE size_t Choose(const Lane* parent, const Lane* table, Lane* child) const {
    auto least = hn::Set(Tag(), hwy::LimitsMax<Lane>());
    for (size_t i = 0; i < width_; i += hn::Lanes(Tag())) {
      const auto lines = hn::And(hn::LoadU(Tag(), parent + i), hn::LoadU(Tag(), table + i));
      hn::StoreU(lines, Tag(), child + i);
      least = hn::Min(least, hn::Add(hn::ShiftLeft<8>(hn::PopulationCount(lines)),
                                     hn::LoadU(Tag(), ranks_ + i)));
    }
#if HWY_TARGET == HWY_AVX2
    if constexpr (kBits == 16) {
      const __m128i halves =
          _mm_min_epu16(_mm256_castsi256_si128(least.raw), _mm256_extracti128_si256(least.raw, 1));
      return static_cast<uint16_t>(_mm_cvtsi128_si32(_mm_minpos_epu16(halves)));
    }
#endif
    return hn::GetLane(hn::MinOfLanes(Tag(), least));
  }

  // Each task's node has `depth` queens and no dead line; so with one queen to go, it is a
  // solution.
  uint64_t Expand(int depth, Queue& queue, size_t end) {
    if (depth + 1 == queens_) return end;
    const Lane* const parents = nodes_ + width_ * (kBatch + 1) * depth;
    Lane* const children = nodes_ + width_ * (kBatch + 1) * (depth + 1);
    uint64_t count = 0;
    Queue next;
    for (size_t first = 0; first < end;) {
      const size_t before = first;
      size_t made = 0;
      std::array<uint16_t, kBatch + 1> choices;
      while (first < end && made < kBatch) {
        // As many as cannot overfill the batch, so that the loop's end is known.
        const size_t round = std::min(end - first, kBatch - made);
        for (const size_t last = first + round; first < last; ++first) {
          Task task = queue[first % queue.size()];
          const Lane* const table =
              tables_ + table_of_[task.line * kBits + std::countr_zero(task.moves)];
          const size_t choice =
              Choose(parents + width_ * task.node, table, children + width_ * made);
          choices[made] = choice % kOneSquare;
          made += choice >= kOneSquare ? 1 : 0;
          task.moves &= task.moves - 1;
          queue[end % queue.size()] = task;
          end += task.moves != 0 ? 1 : 0;
        }
      }
      if (!budget_.Spend(static_cast<tree::Effort>((first - before) * (4 + width_ * kBits / 128))))
        break;
      for (size_t i = 0; i < made; ++i) {
        next[i] = {static_cast<uint16_t>(i), choices[i],
                   static_cast<Lane>(children[width_ * i + choices[i]] ^ kEmpty)};
      }
      if (made > 0) count += Expand(depth + 1, next, made);
    }
    return count;
  }

  int queens_;
  size_t width_;  // Of a node or a table, in lanes.
  tree::Budget& budget_;
  Lane* ranks_;
  Lane* tables_;
  Lane* nodes_;  // A batch for each depth.
  std::array<uint32_t, 2 * kMaxConstrainedSize * kBits> table_of_;
};

uint64_t CountOnTarget(const Residue& residue, tree::Budget& budget) {
  if (residue.IsFull()) return 1;
  const LineLayout layout(residue);
  const auto [fewest, most] = std::ranges::minmax(layout.sizes);
  if (!budget.Spend(60 * std::ssize(layout.cells)) || fewest == 0) return 0;
  if (most < 16) return LineSearch<uint16_t>(layout, budget).CountAll();
  if (most < 32) return LineSearch<uint32_t>(layout, budget).CountAll();
  if (most < 64) return LineSearch<uint64_t>(layout, budget).CountAll();
  uint64_t count = 0;
  const int row = residue.TightestRow();
  for (ColumnSet moves = residue.open[row]; moves != 0; moves &= moves - 1) {
    count += CountOnTarget(residue.With({row, FirstColumn(moves)}), budget);
  }
  return count;
}

}  // namespace nqueens::completion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::completion {

HWY_EXPORT(CountOnTarget);

uint64_t CountByTightestLine(const Residue& residue, tree::Budget& budget) {
  return HWY_DYNAMIC_DISPATCH(CountOnTarget)(residue, budget);
}

}  // namespace nqueens::completion
#endif
