// A search that always takes the row or column with the fewest squares. A node is a few vectors,
// with a lane for each line and a bit for each of its cells: a queen is one AND with her cell's
// table, and the choice is a population count and a minimum. Nodes go a level at a time, in batches
// and in passes, so that no branch and no address waits for a choice.
#if defined(NQUEENS_LINE_SEARCH_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_LINE_SEARCH_INL_H_
#undef NQUEENS_LINE_SEARCH_INL_H_
#else
#define NQUEENS_LINE_SEARCH_INL_H_
#endif

#include <algorithm>

#include "hwy/highway.h"
#include "kernels/base/scratch.h"
#include "kernels/simd/packer-inl.h"
#include "kernels/tree/lines/line_layout.h"
#include "kernels/tree/tree_kernel.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::tree::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// `kVectors` is the size of a node, or 0 if that is not known to the compiler.
template <size_t kVectors>
class LineSearch {
 public:
  // The layout fits, and has two lines for each of at least two queens.
  LineSearch(std::span<const Cell> cells, const LineLayout& layout, Budget& budget)
      : queens_(layout.lines / 2), width_(hwy::RoundUpTo(layout.lines, kLanes)), budget_(budget) {
    thread_local Scratch<Lane> memory;
    ranks_ = memory.Reserve(width() * (2 + cells.size() + layout.groups + queens_ * kBatch));
    weights_ = ranks_ + width();
    tables_ = weights_ + width();
    Lane* const members = tables_ + width() * cells.size();
    root_ = members + width() * layout.groups;
    for (size_t lane = 0; lane < width(); ++lane) {
      ranks_[lane] = static_cast<Lane>(lane - kOneCell);
      weights_[lane] = layout.is_long[lane] ? kLongWeight : kShortWeight;
      root_[lane] = lane < layout.lines ? kEmpty : 0;
    }
    FillTables(cells, layout, members);
    thread_local Scratch<Task> task_memory;
    tasks_ = task_memory.Reserve(queens_ * (kBatch * kMostCells + kTaskLanes));
    const size_t lane = layout.lane_of[layout.tightest];
    tasks_[0] = lane << kLaneShift | root_[lane];
  }

  uint64_t CountAll() { return Expand(queens_, root_, tasks_, 1); }

 private:
  using Lane = uint16_t;
  using Tag = hn::ScalableTag<Lane>;
  // From the top: a node's place in its batch, the lane of its tightest line, and the cells of that
  // line which are still to try.
  using Task = uint32_t;
  using TaskTag = hn::ScalableTag<Task>;

  static constexpr size_t kLanes = hn::MaxLanes(Tag());
  static constexpr size_t kTaskLanes = hn::MaxLanes(TaskTag());
  static constexpr size_t kBits = 8 * sizeof(Lane);
  // The gaps spare `Rank` its masks.
  static constexpr Lane kCellBits = 0x377F;
  static_assert(std::popcount(kCellBits) == kMostCells);
  static constexpr Lane kEmpty = 0x4000;  // Set while the line has no queen.
  static constexpr Lane kShortWeight = 0x1010;
  static constexpr Lane kLongWeight = 0xF0F0;  // Ranks a long line after every short one.
  static constexpr size_t kOneCell = kMostLines;
  static constexpr size_t kBatch = 256;
  static constexpr int kLaneShift = 16;
  static constexpr int kNodeShift = kLaneShift + 8;

  size_t width() const { return kVectors == 0 ? width_ : kVectors * kLanes; }

  // A cell's table has all that is left after a queen there.
  void FillTables(std::span<const Cell> cells, const LineLayout& layout, Lane* members) {
    const size_t width = this->width();
    for (const Cell& cell : cells) {
      for (const uint16_t group : cell) {
        for (size_t i = 0; i < width; i += kLanes)
          hn::Store(hn::Zero(Tag()), Tag(), members + width * group + i);
      }
    }
    for (size_t index = 0; index < cells.size(); ++index) {
      for (const uint16_t line : {cells[index][0], cells[index][1]}) {
        const size_t lane = layout.lane_of[line];
        members[width * line + lane] |= kEmpty;
        if (!layout.Holds(line, cells[index])) continue;
        const int bit = std::countr_zero<Lane>(kCellBits & ~root_[lane]);
        root_[lane] |= Lane{1} << bit;
        table_of_[lane * kBits + bit] = static_cast<uint32_t>(width * index);
        for (const uint16_t group : cells[index]) members[width * group + lane] |= Lane{1} << bit;
      }
    }
    for (size_t index = 0; index < cells.size(); ++index) {
      for (size_t i = 0; i < width; i += kLanes) {
        auto taken = hn::Zero(Tag());
        for (const uint16_t group : cells[index])
          taken = hn::Or(taken, hn::Load(Tag(), members + width * group + i));
        hn::Store(hn::Not(taken), Tag(), tables_ + width * index + i);
      }
    }
  }

  // kOneCell / 16 times its weight, which is in both bytes, for each bit of a lane.
  static HWY_INLINE hn::Vec<Tag> Rank(hn::Vec<Tag> lines, hn::Vec<Tag> weights) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
    // A byte shuffle of the x86 heeds only bits 0 to 3, and 7.
    alignas(16) static constexpr uint8_t kInNibble[] = {0, 8,  8,  16, 8,  16, 16, 24,
                                                        8, 16, 16, 24, 16, 24, 24, 32};
    const auto table = hn::LoadDup128(hn::ScalableTag<uint8_t>(), kInNibble);
    const auto in_bytes = hn::Add(hn::TableLookupBytes(table, lines),
                                  hn::TableLookupBytes(table, hn::ShiftRight<4>(lines)));
#if HWY_TARGET <= HWY_AVX3
    return {_mm512_maddubs_epi16(weights.raw, in_bytes.raw)};
#elif HWY_TARGET == HWY_AVX2
    return {_mm256_maddubs_epi16(weights.raw, in_bytes.raw)};
#else
    return {_mm_maddubs_epi16(weights.raw, in_bytes.raw)};
#endif
#else
    return hn::Mul(hn::ShiftLeft<3>(hn::PopulationCount(lines)), hn::ShiftRight<8>(weights));
#endif
  }

  template <class Part>
  static HWY_INLINE Lane Least(Part part, hn::Vec<Part> ranks) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
    if constexpr (sizeof(ranks) == 16) {
      return static_cast<Lane>(_mm_cvtsi128_si32(_mm_minpos_epu16(ranks.raw)));
    } else {
      const hn::Half<Part> half;
      return Least(half, hn::Min(hn::LowerHalf(half, ranks), hn::UpperHalf(half, ranks)));
    }
#else
    return hn::GetLane(hn::MinOfLanes(part, ranks));
#endif
  }

  // Keeps the tasks that have a cell.
  static HWY_INLINE Task* Push(hn::Vec<TaskTag> tasks, Task* end) {
    const auto cells = hn::And(tasks, hn::Set(TaskTag(), kCellBits));
    const hn::RebindToSigned<TaskTag> with_sign;
    const nqueens::HWY_NAMESPACE::Packer<TaskTag> packer(
        hn::RebindMask(TaskTag(), hn::Gt(hn::BitCast(with_sign, cells), hn::Zero(with_sign))));
    packer.Store(tasks, end);
    return end + packer.count();
  }

  // Appends tasks until each cell is the first of one.
  static size_t Spread(Task* tasks, size_t size) {
    Task* end = tasks + size;
    for (const Task* next = tasks; next < end;) {
      const size_t taken = std::min<size_t>(end - next, kTaskLanes);
      const auto some = hn::LoadU(TaskTag(), next);
      const auto rest = hn::And(some, hn::Sub(some, hn::Set(TaskTag(), 1)));
      end = Push(hn::IfThenElseZero(hn::FirstN(TaskTag(), taken), rest), end);
      next += taken;
    }
    return end - tasks;
  }

  // Of the table of a task's first cell.
  HWY_INLINE size_t PlaceOf(Task task) const {
    return table_of_[(task >> kLaneShift) % kMostLines * kBits + std::countr_zero(task)];
  }

  // With one row and one column left, any cell is a solution.
  uint64_t CountLast(const Lane* parents, std::span<const Task> tasks) const {
    uint64_t count = 0;
    for (const Task task : tasks) {
      const Lane* const parent = parents + width() * (task >> kNodeShift);
      const Lane* const table = tables_ + PlaceOf(task);
      auto left = hn::Zero(Tag());
      for (size_t i = 0; i < width(); i += kLanes)
        left = hn::OrAnd(left, hn::Load(Tag(), parent + i), hn::Load(Tag(), table + i));
      left = hn::And(left, hn::Set(Tag(), kCellBits));
      count += hn::AllTrue(Tag(), hn::Eq(left, hn::Zero(Tag()))) ? 0 : 1;
    }
    return count;
  }

  // Makes each task's child, and at `next` a task for each child that has no dead line.
  HWY_NOINLINE size_t MakeChildren(const Lane* parents, std::span<const Task> tasks,
                                   Lane* HWY_RESTRICT children, Task* HWY_RESTRICT next) const {
    const size_t width = this->width();
    // Vector stores may alias any member, but not these.
    const Lane* const tables = tables_;
    HWY_ALIGN Lane weights[kMostLines];
    HWY_ALIGN Lane ranks[kMostLines];
    std::copy_n(weights_, width, weights);
    std::copy_n(ranks_, width, ranks);
    HWY_ALIGN Lane leasts[kBatch * kLanes];
    for (size_t node = 0; node < tasks.size(); ++node) {
      const Lane* const parent = parents + width * (tasks[node] >> kNodeShift);
      const Lane* const table = tables + PlaceOf(tasks[node]);
      auto least = hn::Set(Tag(), hwy::LimitsMax<Lane>());
      for (size_t i = 0; i < width; i += kLanes) {
        const auto lines = hn::And(hn::Load(Tag(), parent + i), hn::Load(Tag(), table + i));
        hn::Store(lines, Tag(), children + width * node + i);
        // Filled lines wrap around to the highest ranks.
        const auto rank =
            hn::Add(Rank(lines, hn::Load(Tag(), weights + i)), hn::Load(Tag(), ranks + i));
        least = i == 0 ? rank : hn::Min(least, rank);
      }
      hn::Store(least, Tag(), leasts + kLanes * node);
    }
    for (size_t node = 0; node < tasks.size(); ++node) {
      const Task lane = Least(Tag(), hn::Load(Tag(), leasts + kLanes * node)) % kOneCell;
      next[node] = lane << kLaneShift | children[width * node + lane];
    }
    hn::StoreU(hn::Zero(TaskTag()), TaskTag(), next + tasks.size());
    Task* end = next;
    auto nodes = hn::ShiftLeft<kNodeShift>(hn::Iota(TaskTag(), 0));
    for (size_t node = 0; node < tasks.size(); node += kTaskLanes) {
      end = Push(hn::Or(hn::LoadU(TaskTag(), next + node), nodes), end);
      nodes = hn::Add(nodes, hn::Set(TaskTag(), Task{kTaskLanes} << kNodeShift));
    }
    return end - next;
  }

  uint64_t Expand(size_t queens, Lane* parents, Task* tasks, size_t size) {
    size = Spread(tasks, size);
    if (!budget_.Spend(
            static_cast<Effort>(kExpandEffort + size * (2 + width() * kBits / kBitsPerEffort))))
      return 0;
    if (queens == 2) return CountLast(parents, {tasks, size});
    Lane* const children = parents + width() * kBatch;
    Task* const next = tasks + size;
    uint64_t count = 0;
    for (size_t batches = hwy::DivCeil(size, kBatch); batches > 0; --batches) {
      const size_t taken = batches == 1 ? size : size / batches;
      const size_t alive = MakeChildren(parents, {tasks, taken}, children, next);
      if (alive > 0) count += Expand(queens - 1, children, next, alive);
      tasks += taken;
      size -= taken;
    }
    return count;
  }

  size_t queens_;
  size_t width_;  // Of a node or a table, in lanes.
  Budget& budget_;
  Lane* ranks_;
  Lane* weights_;
  Lane* tables_;
  Lane* root_;   // A batch for each depth.
  Task* tasks_;  // Those of each depth follow the last's.
  std::array<uint32_t, kMostLines * kBits> table_of_;
};

}  // namespace nqueens::tree::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
