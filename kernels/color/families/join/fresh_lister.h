#pragma once

#include <array>
#include <vector>

#include "kernels/color/families/join/class_pair.h"

namespace nqueens::color {

// Lists a class's placements row by row, which beats filtering the cache once the fixed queens
// attack most squares. Each placement is a run of its own.
class FreshLister {
 public:
  void Reset(int parity) {
    parity_ = parity;
    is_prepared_ = false;
  }

  // The pair is the same until the next Reset, and has at most kMaxListedRows free rows.
  const RunList& List(const ClassPair& pair, const Fixed& fixed);

 private:
  void Prepare(const ClassPair& pair);

  int parity_ = 0;
  bool is_prepared_ = false;
  // By row and column: what a queen there attacks of her own class, her column included.
  std::array<std::array<Shadow, kMaxHalfWidth>, kMaxListedRows> shadows_;
  std::vector<uint16_t> places_;
  Scratch<Placement> shorter_;
  RunList list_;
};

}  // namespace nqueens::color
