#include "kernels/stack/frozen_board.h"

#include <algorithm>

#include "kernels/base/checked.h"

namespace nqueens::stack {

bool FrozenBoard::Freeze(const Layers& layers, const Footprint& taken, const Candidates& candidates,
                         Users users) {
  if (!ChooseSquares(layers, taken, candidates, users)) return false;
  tight_ = 0;
  // A nibble may reach 7.
  for (int bit = 0; bit < 16; ++bit) tight_ |= (taken.misses >> 4 * bit & 15) == 6 ? 1U << bit : 0;
  DealSlots(layers, candidates);
  NoteUsers(layers);
  return true;
}

bool FrozenBoard::ChooseSquares(const Layers& layers, const Footprint& taken,
                                const Candidates& candidates, Users users) {
  const int n = layers.n();
  const auto is_rarer = [&](int one, int other) {
    return std::pair(users[one], one) < std::pair(users[other], other);
  };
  std::vector<int> free;
  for (int square = 0; square < n * n; ++square) {
    if (!taken.Covers(square)) free.push_back(square);
  }
  if (free.size() <= kFrozen) return false;
  std::iter_swap(free.begin(), std::ranges::min_element(free, is_rarer));
  const int pivot = squares_[kFrozen] = free.front();
  if (users[pivot] > static_cast<int>(kLanePitch)) return false;
  for (size_t i = 0; i < candidates.size; ++i) {
    if (!candidates.Covers(i, pivot)) continue;
    for (const uint8_t square : layers.SquaresOf(candidates.ids[i])) --users[square];
  }
  std::nth_element(free.begin() + 1, free.begin() + kFrozen, free.end(), is_rarer);
  std::copy_n(free.begin() + 1, kFrozen, squares_.begin());
  // The commonest lane needs a bit for its flag too.
  words_ = std::max<size_t>(kFewestWords, users[free[kFrozen]] / 32 + 1);
  return words_ <= kMostWords;
}

void FrozenBoard::DealSlots(const Layers& layers, const Candidates& candidates) {
  std::array<uint32_t, kNoSquare + 1> lanes_of_square = {};
  Squares chosen = {};
  for (size_t lane = 0; lane <= kFrozen; ++lane) {
    lanes_of_square[squares_[lane]] = 1U << lane;
    chosen[squares_[lane] / 64] |= uint64_t{1} << squares_[lane] % 64;
  }
  members_.resize(candidates.size + 1);
  size_t members = 0;
  for (size_t i = 0; i < candidates.size; ++i) {
    members_[members] = candidates.ids[i];
    members += ((candidates.squares[0][i] & chosen[0]) | (candidates.squares[1][i] & chosen[1]) |
                (candidates.squares[2][i] & chosen[2])) != 0;
  }
  members_.resize(members);
  // Each waits with the lanes that it has no slot in yet. A round gives each one slot, so that no
  // branch depends on how many it needs.
  waiting_.resize(members);
  for (uint32_t member = 0; member < members; ++member) {
    uint32_t lanes = 0;
    for (const uint8_t square : layers.SquaresOf(members_[member]))
      lanes |= lanes_of_square[square];
    waiting_[member] = {member, lanes >> kFrozen != 0 ? 1U << kFrozen : lanes};
  }
  sizes_ = {};
  while (!waiting_.empty()) {
    size_t kept = 0;
    for (const auto& entry : waiting_) {
      const auto [member, lanes] = entry;
      const int lane = std::countr_zero(lanes);
      member_of_slot_[lane * kLanePitch + sizes_[lane]++] = static_cast<uint16_t>(member);
      waiting_[kept] = {member, lanes & (lanes - 1)};
      kept += (lanes & (lanes - 1)) != 0;
    }
    waiting_.resize(kept);
  }
}

void FrozenBoard::NoteUsers(const Layers& layers) {
  const size_t state_words = words_ * kFrozen;
  uint32_t* const states = states_.Reserve((kStart + 1) * kMostWords * kFrozen);
  for (size_t word = 0; word < words_; ++word) {
    // One word of all states is made at a time, since that fits the nearest cache.
    std::array<std::array<uint32_t, kFrozen>, kStart + 1> users = {};
    for (size_t lane = 0; lane < kFrozen; ++lane) {
      NQUEENS_ASSERT(sizes_[lane] < 32 * words_);
      for (uint32_t place = 32 * word, end = std::min(place + 32, sizes_[lane]); place < end;
           ++place) {
        const LayerId layer = members_[member_of_slot_[lane * kLanePitch + place]];
        const uint32_t bit = 1U << place % 32;
        users[kStart][lane] |= bit;
        for (const uint8_t square : layers.SquaresOf(layer)) users[square][lane] |= bit;
        for (uint32_t misses = layers.MissesOf(layer) & tight_; misses != 0; misses &= misses - 1)
          users[kFirstDiagonal + std::countr_zero(misses)][lane] |= bit;
      }
      for (const int state : {squares_[lane], kStart})
        users[state][lane] |= word + 1 == words_ ? kFlag : 0;
    }
    users[kNoSquare] = {};
    for (int state = 0; state <= kStart; ++state)
      std::ranges::copy(users[state], states + state * state_words + word * kFrozen);
  }
}

}  // namespace nqueens::stack
