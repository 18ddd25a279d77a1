// A node of the stack search, laid out so that the thousands of nodes below it cost little.
//
// The *pivot* is its rarest free square. Sixteen more rare squares are *frozen*, and each gets a
// *lane* of *slots*: one for each candidate through it, but not through the pivot. Every stack
// below the node has exactly one layer through each of these squares. So a search that covers just
// them, always the rarest next, meets each stack exactly once, and can leave the other squares for
// the end.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "kernels/base/scratch.h"
#include "kernels/stack/layers.h"

namespace nqueens::stack {

// The layers that fit beside a node's own, with an array for each field.
struct Candidates {
  size_t size;
  const uint64_t* ids;
  std::array<const uint64_t*, 3> squares;

  bool Covers(size_t index, int square) const {
    return (squares[square / 64][index] >> square % 64 & 1) != 0;
  }
};

// By square, how many candidates cover it.
using Users = std::array<int, 64 * std::tuple_size_v<Squares>>;

// A *state* is a set of slots, in words of 32: first each lane's first word, then each lane's
// second, and so on. A lane's very last bit is its *flag*, which says that its square is still
// uncovered.
class FrozenBoard {
 public:
  static constexpr size_t kFrozen = 16;
  static constexpr size_t kFewestWords = 2;
  static constexpr size_t kMostWords = 8;
  static constexpr uint32_t kFlag = 1U << 31;
  // A slot's number is its lane times this, plus its place there. The pivot's lane is the last.
  static constexpr uint32_t kLanePitch = 32 * kMostWords;

  // False if the squares are too common for a state, or too few are free.
  bool Freeze(const Layers& layers, const Footprint& taken, const Candidates& candidates,
              Users users);

  // Of each lane.
  size_t words() const { return words_; }
  size_t pivot_slots() const { return sizes_[kFrozen]; }
  // The candidates that have a slot.
  std::span<const LayerId> members() const { return members_; }
  // By slot: the index of its layer among the members.
  const uint16_t* member_of_slot() const { return member_of_slot_.data(); }

  // All slots, and all flags.
  const uint32_t* start() const { return StateAt(kStart); }
  // The slots whose layers cover a square, and its flag if it has one.
  const uint32_t* UsersOfSquare(int square) const { return StateAt(square); }
  // A diagonal that only one more layer may miss is like a square, which those layers use. These
  // take its bit in MissesOf.
  uint32_t tight_diagonals() const { return tight_; }
  const uint32_t* UsersOfDiagonal(int bit) const { return StateAt(kFirstDiagonal + bit); }

 private:
  static constexpr int kFirstDiagonal = kNoSquare + 1;
  static constexpr int kStart = kFirstDiagonal + 16;

  const uint32_t* StateAt(int index) const { return states_.data() + index * words_ * kFrozen; }
  bool ChooseSquares(const Layers& layers, const Footprint& taken, const Candidates& candidates,
                     Users users);
  void DealSlots(const Layers& layers, const Candidates& candidates);
  void NoteUsers(const Layers& layers);

  std::array<int, kFrozen + 1> squares_ = {};  // By lane.
  std::array<uint32_t, kFrozen + 1> sizes_ = {};
  size_t words_ = 0;
  uint32_t tight_ = 0;
  std::vector<LayerId> members_;
  std::vector<std::pair<uint32_t, uint32_t>> waiting_;
  std::array<uint16_t, (kFrozen + 1)* kLanePitch> member_of_slot_ = {};
  Scratch<uint32_t> states_;
};

}  // namespace nqueens::stack
