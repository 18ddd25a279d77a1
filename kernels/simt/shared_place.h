// A place in a warp's shared memory, for the loops that count instructions.
//
// Given a word's index, ptxas works its address out anew at each use, which on sm_90 takes four
// instructions, and so turns a guarded store into a branch. A place keeps the address itself.
#pragma once

#include "kernels/simt/warp.h"

namespace nqueens::simt {
inline namespace NQUEENS_SIMT_TARGET {

class SharedPlace {
 public:
  // The first of this warp's words, if each warp of a block has so many. All lanes must call it.
  static NQUEENS_DEVICE SharedPlace OfWarp(uint32_t words) {
    return SharedPlace(Common(Origin() + ThreadInBlock() / kWarpSize * words * kWordBytes, 0));
  }

  NQUEENS_DEVICE SharedPlace operator+(uint32_t words) const {
    return SharedPlace(address_ + words * kWordBytes);
  }
  NQUEENS_DEVICE bool operator<(SharedPlace other) const { return address_ < other.address_; }
  // See simt::Fresh. What is added to the result is not mixed with what it was made of.
  NQUEENS_DEVICE SharedPlace Fresh() const { return SharedPlace(simt::Fresh(address_)); }

#ifdef __CUDACC__
  NQUEENS_DEVICE uint32_t Load() const {
    uint32_t word;
    asm volatile("ld.shared.u32 %0, [%1];" : "=r"(word) : "r"(address_));
    return word;
  }
  NQUEENS_DEVICE void Store(uint32_t word) const {
    asm volatile("st.shared.u32 [%0], %1;" ::"r"(address_), "r"(word));
  }
  NQUEENS_DEVICE WordPair LoadPair() const {
    WordPair words;
    asm volatile("ld.shared.v2.u32 {%0, %1}, [%2];"
                 : "=r"(words.first), "=r"(words.second)
                 : "r"(address_));
    return words;
  }
  NQUEENS_DEVICE void StorePair(WordPair words) const {
    asm volatile("st.shared.v2.u32 [%0], {%1, %2};" ::"r"(address_), "r"(words.first),
                 "r"(words.second));
  }
#else
  uint32_t Load() const { return LoadShared(address_ / kWordBytes); }
  void Store(uint32_t word) const { StoreShared(address_ / kWordBytes, word); }
  WordPair LoadPair() const { return {Load(), (*this + 1).Load()}; }
  void StorePair(WordPair words) const {
    Store(words.first);
    (*this + 1).Store(words.second);
  }
#endif

 private:
  static constexpr uint32_t kWordBytes = sizeof(uint32_t);

  NQUEENS_DEVICE explicit SharedPlace(uint32_t address) : address_(address) {}

#ifdef __CUDACC__
  static NQUEENS_DEVICE uint32_t Origin() { return __cvta_generic_to_shared(shared_words); }
#else
  static uint32_t Origin() { return 0; }
#endif

  uint32_t address_;
};

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::simt
