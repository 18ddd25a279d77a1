// Step 2 for crowded colors. Compiled once for each vector target.
//
// Pulling reads a group again for each free column, and a large frontier has left the cache by
// then. So here a *sweep* visits the stations in their order, several levels at once. While a group
// is in the cache, it *pushes* its children into a queue for each column, as one piece each. A
// later group *collects* the next piece from the queue of each of its columns. Adding a column
// keeps the order of stations, so pieces are needed in the order in which they were made.
#if defined(NQUEENS_STEMS_RELAY_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_RELAY_INL_H_
#undef NQUEENS_STEMS_RELAY_INL_H_
#else
#define NQUEENS_STEMS_RELAY_INL_H_
#endif

#include <array>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "kernels/base/checked.h"
#include "kernels/color/stems/endings-inl.h"
#include "kernels/color/stems/findings.h"
#include "kernels/color/stems/pull-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// The pieces that have one column for their last queen.
class Queue {
 public:
  void Reset(Part* begin, size_t room, size_t most_pieces) {
    begin_ = front_ = back_ = begin;
    limit_ = begin + room - kPartsOfLine;
    sizes_.resize(std::max(sizes_.size(), most_pieces));
    first_ = last_ = sizes_.data();
  }

  // False if the children might not fit.
  HWY_INLINE bool Push(Group parents, size_t rising, size_t falling) {
    if (back_ + parents.size > limit_) return false;
    NoteWork(Work::kPlacementsTested, parents.size);
    Part* const end = PullChildren(parents.placements, parents.placements + parents.size, rising,
                                   falling, nullptr, back_);
    *last_++ = end - std::exchange(back_, end);
    return true;
  }

  size_t next_size() const { return *first_; }

  // It may write a line beyond the piece.
  HWY_INLINE void PopTo(Part* to) {
    NQUEENS_ASSERT(first_ < last_);
    const size_t size = *first_++;
    const Part* const from = std::exchange(front_, front_ + size);
    size_t i = 0;
    do {
      HWY_UNROLL(4) for (size_t part = 0; part < kParts; ++part) {
        hwy::Prefetch(from + part * kGap + i + 4 * kPartsOfLine);
        HWY_UNROLL(4) for (size_t j = 0; j < kPartsOfLine; j += kPartsOfVector) {
          const size_t at = part * kGap + i + j;
          hn::StoreU(hn::LoadU(WordTag(), AsWords(from + at)), WordTag(), AsWords(to + at));
        }
      }
    } while ((i += kPartsOfLine) < size);
    // Once it has run dry it starts over, and so stays in the cache.
    if (first_ != last_) return;
    is_sound_ &= front_ == back_;
    front_ = back_ = begin_;
    first_ = last_ = sizes_.data();
  }

  // After a whole sweep: whether the sizes that were read are those that were written.
  bool TakeSoundness() { return std::exchange(is_sound_, true) && first_ == last_; }

 private:
  Part* front_ = nullptr;
  Part* back_ = nullptr;
  uint32_t* first_ = nullptr;
  uint32_t* last_ = nullptr;
  Part* begin_ = nullptr;
  Part* limit_ = nullptr;
  bool is_sound_ = true;
  std::vector<uint32_t> sizes_;
};

class Relay {
 public:
  Relay(Part* memory, Findings& findings, const FaultHook& hook)
      : base_(memory), findings_(findings), hook_(hook) {}

  // Counts stems from the first on, as long as their frontiers fit the room. Returns how many.
  size_t Count(const Growth& growth, Stems stems, Endings& endings) {
    growth_ = &growth;
    endings_ = &endings;
    shape_ = ShapeOfSweep(growth.queens);
    DivideRoom(stems.front().rows.size());
    if (base_ + growth.roots.size() > limit_) return 0;
    StorePlacements(growth.roots, base_);
    Stored roots = {0, base_, base_};
    roots.Append(growth.roots.size());
    return Descend(roots, stems);
  }

 private:
  // A frontier where many stems part. Its groups are in the order of their stations.
  struct Stored {
    HWY_INLINE void Append(size_t size) {
      Pad<kPartsOfLine>(end + size);
      end += hwy::RoundUpTo(size, kPartsOfLine);
      sizes.push_back(size);
      size_sum += size;
    }

    size_t depth;
    Part* begin;
    Part* end;
    std::vector<uint32_t> sizes = {};
    uint32_t size_sum = 0;
  };

  // The frontiers of one depth in a sweep: for each, the rows of its children.
  using Level = std::vector<std::vector<int>>;

  // A queue holds its pieces the longer, the higher its bit is in the order of stations.
  void DivideRoom(size_t levels) {
    const int width = growth_->stations.width();
    limit_ = base_ + growth_->room;
    auto room = static_cast<double>(growth_->room) * shape_.share_of_queues * (1 - kQueueFalloff);
    for (int depth = width - 1; depth >= 0; --depth, room *= kQueueFalloff) {
      const size_t size =
          hwy::RoundUpTo(static_cast<size_t>(room) + 2 * kPartsOfLine, kPartsOfLine);
      limit_ -= size;
      queues_[LineAtDepth(depth, width)].Reset(
          limit_, size,
          shape_.most_stems * std::min(growth_->stations.all().size(), size_t{1} << depth));
    }
    limit_ -= 2 * kWordBits;
    levels_.resize(levels + 1);
  }

  // The stems all begin with the rows of `from`.
  size_t Descend(const Stored& from, Stems stems) {
    size_t counted = 0;
    while (counted < stems.size()) {
      const Stems rest = stems.subspan(counted);
      size_t taken = AlikeAt(from.depth, rest);
      if (taken > shape_.most_stems) {
        const size_t fork =
            std::ranges::mismatch(rest[0].rows, rest[taken - 1].rows).in1 - rest[0].rows.begin();
        Stored stored = {fork, from.end, from.end};
        const size_t below =
            Sweep(from, rest.first(1), &stored) ? Descend(stored, rest.first(taken)) : 0;
        if (below < taken) return counted + below;
      } else {
        while (taken < rest.size() &&
               taken + AlikeAt(from.depth, rest.subspan(taken)) <= shape_.most_stems)
          taken += AlikeAt(from.depth, rest.subspan(taken));
        endings_->Begin(rest.first(taken));
        if (!Sweep(from, rest.first(taken), nullptr)) {
          endings_->Discard();
          return counted;
        }
        endings_->Deliver();
      }
      counted += taken;
    }
    return counted;
  }

  // How many of the first stems have the same row at this depth.
  static size_t AlikeAt(size_t depth, Stems stems) {
    return std::ranges::find_if(
               stems,
               [&](const Plan::Branch& stem) { return stem.rows[depth] != stems[0].rows[depth]; }) -
           stems.begin();
  }

  void LayOutLevels(size_t first, size_t last, Stems stems) {
    for (Level& level : levels_) level.clear();
    levels_[first].emplace_back();
    for (size_t i = 0; i < stems.size(); ++i) {
      const std::vector<int>& rows = stems[i].rows;
      const size_t shared =
          i == 0 ? first : std::ranges::mismatch(rows, stems[i - 1].rows).in1 - rows.begin();
      for (size_t depth = shared; depth < last; ++depth) {
        levels_[depth].back().push_back(rows[depth]);
        levels_[depth + 1].emplace_back();
      }
    }
  }

  // Grows the stems from `from` to their ends, or else one of them as far as `kept`. False if it
  // was stopped, or something did not fit.
  HWY_NOINLINE bool Sweep(const Stored& from, Stems stems, Stored* kept) {
    const size_t last = kept != nullptr ? kept->depth : stems[0].rows.size();
    LayOutLevels(from.depth, last, stems);
    if (hook_) hook_(FaultSite::kFrontier, {AsWords(from.begin), AsWords(from.end)});
    if (std::reduce(from.sizes.begin(), from.sizes.end(), 0U) != from.size_sum) {
      findings_.Expect(false, kFrontierChanged);
      return false;
    }
    parity_ = hn::Zero(WordTag());
    Group parents = {from.begin, 0};
    const uint32_t* next_size = from.sizes.data();
    for (const Station& station : growth_->stations.all()) {
      const size_t depth = SizeOf(station.columns);
      if (depth == from.depth) {
        parents = {parents.placements + hwy::RoundUpTo(parents.size, kPartsOfLine), *next_size++};
        if (growth_->stop.MustStop() || !Push(parents, station, levels_[depth][0])) return false;
        continue;
      }
      for (size_t node = 0; node < levels_[depth].size(); ++node) {
        Part* const begin = kept != nullptr ? kept->end : from.end;
        const std::optional<size_t> size = Collect(station.columns, begin);
        if (!size) return false;
        if (depth < last) {
          if (!Push({begin, *size}, station, levels_[depth][node])) return false;
        } else if (kept != nullptr) {
          kept->Append(*size);
        } else if (*size > 0) {
          endings_->Add(node, station, {begin, *size});
        }
      }
    }
    bool is_sound = IsEven(parity_);
    for (Queue& queue : std::span(queues_).first(growth_->stations.width()))
      is_sound &= queue.TakeSoundness();
    findings_.Expect(is_sound, kFrontierChanged);
    return true;
  }

  HWY_INLINE bool Push(Group group, const Station& station, std::span<const int> rows) {
    for (const int row : rows) {
      const size_t rising = growth_->squares.Rising(row, 0);
      const size_t falling = growth_->squares.Falling(row, 0);
      for (HalfSet rest = station.next; rest != 0; rest &= rest - 1) {
        const size_t column = std::countr_zero(rest);
        if (!queues_[column].Push(group, rising + column, falling + column)) return false;
      }
    }
    parity_ = hn::Xor(parity_, ParityOf(group));
    return true;
  }

  // The size of the group that it leaves at `begin`; none if that does not fit.
  HWY_INLINE std::optional<size_t> Collect(HalfSet columns, Part* begin) {
    Part* end = begin;
    for (; columns != 0; columns &= columns - 1) {
      Queue& queue = queues_[std::countr_zero(columns)];
      const size_t size = queue.next_size();
      if (end + size > limit_) return std::nullopt;
      queue.PopTo(end);
      end += size;
    }
    Pad<kWordBits>(end);
    return end - begin;
  }

  Words parity_;  // Of all parents of a sweep.
  Part* base_;
  Part* limit_ = nullptr;  // Of the stored frontiers, and of the group in hand, which follows them.
  Findings& findings_;
  const FaultHook& hook_;
  const Growth* growth_ = nullptr;
  Endings* endings_ = nullptr;
  SweepShape shape_ = {};
  std::array<Queue, kMaxHalfWidth> queues_;  // By column.
  std::vector<Level> levels_;                // By depth; empty outside the sweep.
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
