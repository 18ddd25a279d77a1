// Step 1: lists placements depth first, a row at a time, in no order. It makes the roots, which are
// the placements of the closed class. Compiled once for each vector target.
#if defined(NQUEENS_STEMS_ROOTS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_ROOTS_INL_H_
#undef NQUEENS_STEMS_ROOTS_INL_H_
#else
#define NQUEENS_STEMS_ROOTS_INL_H_
#endif

#include <span>

#include "kernels/base/checked.h"
#include "kernels/base/pages.h"
#include "kernels/color/line_sets.h"
#include "kernels/color/stems/findings.h"
#include "kernels/color/stems/placement.h"
#include "kernels/color/stems/tuning.h"
#include "kernels/color/stems/words-inl.h"
#include "kernels/kernel.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// Placements side by side, each with the columns that it may still take.
struct Tray {
  static constexpr size_t kStride = kTraySize + 5 * kMostLanes;
  static constexpr size_t kWords = 3 * kStride;

  uint32_t* rising;
  size_t size = 0;
  size_t columns_left = 0;  // Of each placement.

  uint32_t* falling() const { return rising + kStride; }
  uint32_t* columns() const { return rising + 2 * kStride; }
};

class Lister {
 public:
  Lister(Findings& findings, const FaultHook& hook) : findings_(findings), hook_(hook) {}

  Findings& findings() const { return findings_; }

  // Visits the placements of queens in `rows`, on just `columns`, a tray at a time. They lie at
  // depth rows.size(), and a visit may branch from there.
  template <class Visit>
  void ListRoots(Squares squares, std::span<const int> rows, HalfSet columns,
                 const StopSignal& stop, const Visit& visit) {
    Tray empty_board = {TrayAt(0), 1, static_cast<size_t>(SizeOf(columns))};
    empty_board.rising[0] = empty_board.falling()[0] = UINT32_MAX;
    empty_board.columns()[0] = columns;
    ListRest(squares, rows, empty_board, 0, stop, visit);
  }

  // Visits the children that a queen in `row` gives `parents`, which lie at `depth`.
  template <class Visit>
  HWY_INLINE void Branch(Tray parents, size_t depth, Placement row, const Visit& visit) {
    NQUEENS_ASSERT(parents.size <= kTraySize && depth < kMaxBoardSize);
    Tray open = Opened(parents, depth, row);
    Tray children = {TrayAt(depth + 1), 0, parents.columns_left - 1};
    const Words rising_shift = Broadcast(std::countr_zero(row.rising));
    const Words falling_shift = Broadcast(std::countr_zero(row.falling));
    // Each pass takes one square from every parent, and keeps the parents that have another.
    for (size_t kept = 0; open.size > 0; open.size = std::exchange(kept, 0)) {
      StoreZeros(open.columns() + open.size);
      for (size_t i = 0; i < open.size; i += kLanes) {
        const Words rising = LoadWords(open.rising + i);
        const Words falling = LoadWords(open.falling() + i);
        const Words both = LoadWords(open.columns() + i);
        const Words queen = LowestOpen(both);
        const Words rest = hn::Xor(both, queen);
        hn::StoreU(hn::Xor(rising, hn::Shl(queen, rising_shift)), WordTag(),
                   children.rising + children.size);
        hn::StoreU(hn::Xor(falling, hn::Shl(queen, falling_shift)), WordTag(),
                   children.falling() + children.size);
        hn::StoreU(hn::Xor(hn::ShiftRight<kMaxHalfWidth>(both), queen), WordTag(),
                   children.columns() + children.size);
        children.size += std::min(kLanes, open.size - i);
        kept = Append(open, kept, rising, falling, rest);
        if (children.size + kLanes <= kTraySize) continue;
        visit(children);
        children.size = 0;
      }
    }
    if (children.size > 0) visit(children);
  }

  // The same for a last queen: visits the columns that each child leaves, and returns their number.
  template <class Visit>
  HWY_INLINE size_t Finish(Tray parents, size_t depth, Placement row, const Visit& visit) {
    uint32_t* const open = TrayAt(depth) + Tray::kWords;
    uint32_t* end = open;
    ForEachOpening(parents, row, [&](Words /*rising*/, Words /*falling*/, Words both) HWY_ATTR {
      const WordPacker packer(HasOpen(both));
      packer.Store(both, end);
      end += packer.count();
    });
    size_t children = 0;
    for (uint32_t* kept = open; end != open; end = std::exchange(kept, open)) {
      children += end - open;
      for (const uint32_t* next = open; next != end; ++next) {
        const uint32_t rest = *next & (*next - 1);
        visit(*next >> kMaxHalfWidth ^ *next ^ rest);
        *kept = rest;
        kept += rest % kHalfSetEnd != 0 ? 1 : 0;
      }
    }
    return children;
  }

 private:
  // While a parent is being branched, its free columns lie above the squares still open to it.
  static HWY_INLINE Words LowestOpen(Words both) {
    return hn::AndNot(hn::Sub(both, Broadcast(1)), both);
  }
  static HWY_INLINE WordMask HasOpen(Words both) {
    return IsNonzero(hn::ShiftLeft<kMaxHalfWidth>(both));
  }

  static HWY_INLINE size_t Append(Tray open, size_t at, Words rising, Words falling, Words both) {
    const WordPacker packer(HasOpen(both));
    packer.Store(rising, open.rising + at);
    packer.Store(falling, open.falling() + at);
    packer.Store(both, open.columns() + at);
    return at + packer.count();
  }

  template <class Visit>
  HWY_INLINE void ForEachOpening(Tray parents, Placement row, const Visit& visit) {
    const Words rising_shift = Broadcast(std::countr_zero(row.rising));
    const Words falling_shift = Broadcast(std::countr_zero(row.falling));
    for (uint32_t* words : {parents.rising, parents.falling(), parents.columns()})
      StoreZeros(words + parents.size);
    if (hook_) hook_(FaultSite::kFrontier, {parents.rising, parents.size});
    NoteWork(Work::kNodesSearched, parents.size);
    Words parity = hn::Zero(WordTag());
    for (size_t i = 0; i < parents.size; i += kLanes) {
      const Words rising = LoadWords(parents.rising + i);
      const Words falling = LoadWords(parents.falling() + i);
      const Words columns = LoadWords(parents.columns() + i);
      const Words squares = hn::And(hn::Shr(rising, rising_shift), hn::Shr(falling, falling_shift));
      visit(rising, falling, hn::OrAnd(hn::ShiftLeft<kMaxHalfWidth>(columns), columns, squares));
      parity = hn::Xor(hn::Xor(parity, columns), hn::Xor(rising, falling));
    }
    findings_.Expect((SizeOf(XorOfLanes(parity)) + parents.size * parents.columns_left) % 2 == 0,
                     kFrontierChanged);
  }

  HWY_INLINE Tray Opened(Tray parents, size_t depth, Placement row) {
    Tray open = {TrayAt(depth) + Tray::kWords};
    ForEachOpening(parents, row, [&](Words rising, Words falling, Words both) HWY_ATTR {
      open.size = Append(open, open.size, rising, falling, both);
    });
    return open;
  }

  template <class Visit>
  void ListRest(Squares squares, std::span<const int> rows, Tray parents, size_t depth,
                const StopSignal& stop, const Visit& visit) {
    if (stop.MustStop()) return;
    if (depth == rows.size()) return visit(parents);
    Branch(parents, depth, squares.Through(rows[depth], 0), [&](Tray children) HWY_ATTR {
      ListRest(squares, rows, children, depth + 1, stop, visit);
    });
  }

  uint32_t* TrayAt(size_t depth) const { return memory_.data() + 2 * Tray::kWords * depth; }

  Findings& findings_;
  const FaultHook& hook_;
  // For each depth, its tray and the parents being branched.
  Pages<uint32_t> memory_{2 * Tray::kWords * (kMaxBoardSize + 1)};
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
