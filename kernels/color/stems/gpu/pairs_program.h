// Device code, steps 3 and 4: pulls the last level into shared memory, slices it, and counts the
// last two queens. All lanes of a warp make every call together.
#pragma once

#include "kernels/color/stems/gpu/pull.h"
#include "kernels/simt/shared_place.h"

namespace nqueens::color::stems::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// Divides numbers below 2^11 by one below 2^8, with one product.
class Divisor {
 public:
  NQUEENS_DEVICE explicit Divisor(uint32_t value) : inverse_((1U << 20) / value + 1) {}
  NQUEENS_DEVICE uint32_t Into(uint32_t number) const { return number * inverse_ >> 20; }

 private:
  uint32_t inverse_;
};

// What a lane keeps over a whole take.
struct LaneSums {
  uint64_t leaves = 0;
  uint32_t sliced = 0;  // Even lanes count the placements, and odd ones the bits of their words.
  // Over the warp, its XOR is zero: a word's 64 slices cancel, and so does a square's word as it is
  // stored and as it is found after the count.
  uint32_t parity = 0;
};

// A lane's own free column with another, as two words of shared memory.
struct ColumnPair {
  uint32_t line;   // Of the table's entries for the group's columns and these two.
  uint32_t other;  // The distance between the two, and above it the other's first square.

  NQUEENS_DEVICE uint32_t first_square() const { return other >> 16; }
  NQUEENS_DEVICE bool HasDistance(uint32_t distance) const {
    return ((other ^ distance) & 0xFFFF) == 0;
  }
};

// The work of one chunk. A *square* is a free column with one of the ending's rows. arguments.h has
// the map of its shared memory.
class PairCounter {
 public:
  NQUEENS_DEVICE PairCounter(const LevelArguments& arguments, const Chunk& chunk, LaneSums& sums)
      : arguments_(arguments),
        chunk_(chunk),
        sums_(sums),
        ending_(simt::At(arguments.endings, chunk.node.ending)),
        shared_(simt::SharedPlace::OfWarp(kPairsWords)),
        free_(simt::PopCount(chunk.layer.columns ^ SetAt(chunk.first_group))),
        pairs_(free_ * (free_ - 1) / 2),
        by_free_(free_),
        by_rows_(ending_.row_count),
        by_members_(ending_.members) {
    const uint32_t pitch = (kSquareWords / (free_ * ending_.row_count) - 1) | 1;
    capacity_ = simt::kWarpSize * simt::Min(kMostSlicedWords, pitch);
  }

  NQUEENS_DEVICE void CountGroup(uint32_t group) {
    const Puller puller(arguments_, chunk_, SetAt(group));
    if (!puller.HasParents()) return;
    ListPairs(SetAt(group));
    const simt::SharedPlace first = FirstWaiting();
    uint32_t waiting = 0;
    const auto keep = [first](uint32_t at, Placement child) {
      (first + 2 * at).StorePair({simt::Exposed(child.rising), child.falling});
    };
    puller.Run(waiting, keep, [&](bool is_last) {
      NQUEENS_ROLLED
      while (waiting >= (is_last ? 1 : capacity_)) {
        const uint32_t size = simt::Min(waiting, capacity_);
        CountFirst(size);
        waiting -= size;
        NQUEENS_ROLLED
        for (uint32_t moved = 0; moved < waiting; moved += simt::kWarpSize) {
          const uint32_t to = moved + simt::Lane();
          if (to < waiting) (first + 2 * to).StorePair((first + 2 * (to + capacity_)).LoadPair());
          simt::SyncWarp(simt::kAllLanes);
        }
      }
    });
  }

 private:
  NQUEENS_DEVICE uint32_t SetAt(uint32_t group) const {
    return simt::At(arguments_.sets, chunk_.layer.first_set + group);
  }
  NQUEENS_DEVICE simt::SharedPlace PairAt(uint32_t index) const {
    return shared_ + kFirstPairWord + 2 * index;
  }
  NQUEENS_DEVICE simt::SharedPlace FirstWaiting() const {
    return shared_ + (kSquareWords - 2 * capacity_);
  }
  NQUEENS_DEVICE uint32_t FreeColumn(uint32_t index) const {
    return (shared_ + kFirstColumnWord + index).Load();
  }

  // Each free column meets those that follow it around a ring, up to half way, so all meet equally
  // many. Pair i has the free column i % free_.
  NQUEENS_DEVICE void ListPairs(uint32_t set) const {
    const uint32_t lane = simt::Fresh(simt::Lane());
    const uint32_t free = chunk_.layer.columns ^ set;
    simt::SyncWarp(simt::kAllLanes);
    if ((free >> lane & 1) != 0) {
      (shared_ + kFirstColumnWord + simt::RankIn(free)).Store(lane);
    }
    simt::SyncWarp(simt::kAllLanes);
    NQUEENS_ROLLED
    for (uint32_t pair = lane; pair < pairs_; pair += simt::kWarpSize) {
      const uint32_t turn = by_free_.Into(pair);
      const uint32_t own = pair - turn * free_;
      const uint32_t other = own + turn + 1 - (own + turn + 1 >= free_ ? free_ : 0);
      const uint32_t first = FreeColumn(own);
      const uint32_t second = FreeColumn(other);
      const uint32_t rank = simt::At(arguments_.ranks, set | 1U << first | 1U << second);
      const uint32_t distance = first < second ? second - first : first - second;
      PairAt(pair).StorePair(
          {rank * chunk_.layer.set_stride, other * ending_.row_count << 16 | distance});
    }
  }

  NQUEENS_DEVICE void CountFirst(uint32_t size) {
    const uint32_t lane = simt::Fresh(simt::Lane());
    const uint32_t words = (size + simt::kWarpSize - 1) / simt::kWarpSize;
    sums_.sliced += lane % 2 == 0 ? size : words * simt::kWarpSize;
    Slice(lane, size, words);
    CountWords<1, kMostSlicedWords>(lane, words);
  }

  // Picks the code for so many words, so that they stay in registers. Slicing has only one copy,
  // since the whole program must fit the instruction cache.
  template <uint32_t kLeast, uint32_t kMost>
  NQUEENS_DEVICE void CountWords(uint32_t lane, uint32_t words) {
    constexpr uint32_t kMiddle = (kLeast + kMost) / 2;
    if constexpr (kLeast == kMost) {
      AddPairs<kMost>(lane);
      ReadBackSquares<kMost>(lane);
    } else if (words <= kMiddle) {
      CountWords<kLeast, kMiddle>(lane, words);
    } else {
      CountWords<kMiddle + 1, kMost>(lane, words);
    }
  }

  // An odd pitch keeps neighboring squares in different banks.
  static constexpr NQUEENS_DEVICE uint32_t PitchOf(uint32_t words) { return words | 1; }

  // Replaces the waiting placements by words for each square: which of them leave it free.
  NQUEENS_DEVICE void Slice(uint32_t lane, uint32_t size, uint32_t words) {
    Placement slices[kMostSlicedWords];  // Of the lane's diagonals.
    // Left unset, or set to a constant, the later ones would be filled anew before each exit.
    NQUEENS_UNROLLED
    for (Placement& slice : slices) slice = {simt::Fresh(lane), simt::Fresh(lane)};
    simt::SyncWarp(simt::kAllLanes);
    NQUEENS_UNROLLED
    for (uint32_t word = 0; word < kMostSlicedWords; ++word) {
      const uint32_t index = word * simt::kWarpSize + lane;
      const simt::WordPair placement =
          index < size ? (FirstWaiting() + 2 * index).LoadPair() : simt::WordPair{0, 0};
      slices[word] = {simt::TransposeBits(placement.first, lane),
                      simt::TransposeBits(placement.second, lane)};
      sums_.parity ^= slices[word].rising ^ slices[word].falling;
      if (word + 1 == words) break;
    }
    simt::SyncWarp(simt::kAllLanes);
    const uint32_t squares = free_ * ending_.row_count;
    NQUEENS_ROLLED
    for (uint32_t first = 0; first < squares; first += simt::kWarpSize) {
      const uint32_t square = simt::Min(first + lane, squares - 1);
      const uint32_t index = by_rows_.Into(square);
      const uint32_t column = FreeColumn(index);
      const uint32_t row = ending_.rows >> 4 * (square - index * ending_.row_count) & 15;
      const uint32_t rising = chunk_.layer.rising + column + row;
      const uint32_t falling = chunk_.layer.falling + column - row;
      const bool exists = first + lane < squares;
      const simt::SharedPlace place = (shared_ + square * PitchOf(words)).Fresh();
      NQUEENS_UNROLLED
      for (uint32_t word = 0; word < kMostSlicedWords; ++word) {
        const uint32_t bits = simt::Shuffle(simt::kAllLanes, slices[word].rising, rising) &
                              simt::Shuffle(simt::kAllLanes, slices[word].falling, falling);
        if (exists) {
          (place + word).Store(simt::Exposed(bits));
          sums_.parity ^= bits;
        }
        if (word + 1 == words) break;
      }
    }
    simt::SyncWarp(simt::kAllLanes);
  }

  template <uint32_t kWords>
  NQUEENS_DEVICE void ReadBackSquares(uint32_t lane) {
    NQUEENS_ROLLED
    for (uint32_t square = lane; square < free_ * ending_.row_count; square += simt::kWarpSize) {
      NQUEENS_UNROLLED
      for (uint32_t word = 0; word < kWords; ++word)
        sums_.parity ^= (shared_ + square * PitchOf(kWords) + word).Load();
    }
    simt::SyncWarp(simt::kAllLanes);
  }

  // A lane takes one half and one free column. A carry-save adder halves the population counts.
  // Zeros are added too, which costs less than a branch.
  template <uint32_t kWords>
  NQUEENS_DEVICE void AddPairs(uint32_t lane) {
    constexpr uint32_t kPitch = PitchOf(kWords);
    const uint32_t first_entry =
        chunk_.layer.first_entry + chunk_.task * chunk_.layer.task_stride + ending_.first_position;
    uint32_t added = 0;
    NQUEENS_ROLLED
    for (uint32_t item = lane; item < free_ * ending_.members; item += simt::kWarpSize) {
      const uint32_t own = by_members_.Into(item);
      const uint32_t member = item - own * ending_.members;
      const End end = simt::At(arguments_.ends, ending_.first_end + member);
      // The half's two rows in the first free column.
      const simt::SharedPlace low = (shared_ + end.low * kPitch).Fresh();
      const simt::SharedPlace high = (shared_ + end.high * kPitch).Fresh();
      const simt::Global<uint32_t> entries =
          simt::Fresh(simt::From(arguments_.entries, first_entry + member));
      uint32_t lows[kWords];
      uint32_t highs[kWords];
      NQUEENS_UNROLLED
      for (uint32_t word = 0; word < kWords; ++word) {
        lows[word] = (low + own * ending_.row_count * kPitch + word).Load();
        highs[word] = (high + own * ending_.row_count * kPitch + word).Load();
      }
      NQUEENS_ROLLED
      for (simt::SharedPlace pair = PairAt(own); pair < PairAt(pairs_); pair = pair + 2 * free_) {
        const simt::WordPair words = pair.LoadPair();
        const ColumnPair columns = {words.first, words.second};
        const simt::SharedPlace other_low = (low + columns.first_square() * kPitch).Fresh();
        const simt::SharedPlace other_high = (high + columns.first_square() * kPitch).Fresh();
        uint32_t ones = 0;
        uint32_t twos = 0;
        NQUEENS_UNROLLED
        for (uint32_t word = 0; word < kWords; ++word) {
          // In this form the products and the adder take three instructions.
          const uint32_t before = ones;
          const uint32_t between = simt::Fresh(before ^ (lows[word] & (other_high + word).Load()));
          ones = simt::Fresh(between ^ (highs[word] & (other_low + word).Load()));
          twos += simt::PopCount((before & ~between) | (between & ~ones));
        }
        const uint32_t count =
            columns.HasDistance(end.distance) ? 0 : 2 * twos + simt::PopCount(ones);
        simt::Add(entries, columns.line, count);
        added += count;
      }
    }
    sums_.leaves += added;
  }

  const LevelArguments& arguments_;
  const Chunk& chunk_;
  LaneSums& sums_;
  Ending ending_;
  simt::SharedPlace shared_;
  uint32_t free_;   // Columns.
  uint32_t pairs_;  // Of free columns.
  Divisor by_free_;
  Divisor by_rows_;
  Divisor by_members_;
  uint32_t capacity_;  // Of placements that are sliced together.
};

NQUEENS_DEVICE void CountPairs(const LevelArguments& arguments) {
  LaneSums sums;
  ForEachOwnChunk(arguments, [&](const Chunk& chunk) {
    PairCounter counter(arguments, chunk, sums);
    NQUEENS_ROLLED
    for (uint32_t group = chunk.first_group; group < chunk.end_group; ++group) {
      counter.CountGroup(group);
    }
  });
  Expect(simt::WarpXor(sums.parity) == 0, arguments, kChangedSlices);
  simt::AddToTotal(arguments.totals, kLeaves, sums.leaves);
  // A sample of the warps is enough for a share.
  if (simt::BlockIndex() % 16 != 0) return;
  simt::AddToTotal(arguments.totals, kSliced, simt::Lane() % 2 == 0 ? sums.sliced : 0);
  simt::AddToTotal(arguments.totals, kSliceBits, simt::Lane() % 2 == 0 ? 0 : sums.sliced);
}

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::color::stems::gpu
