#pragma once

#include <array>

#include "kernels/color/join/class_pair.h"
#include "kernels/color/join/dense_block.h"

namespace nqueens::color {

// Fills a table whose entries are large: the class of its rows goes in bit lanes, and the other is
// streamed past them.
//
// On large boards few pairs fit together (one in 30,000 at N=28), so testing all would lose to
// backtracking. Instead the central queens of the lanes are fixed one by one, each filtering
// the stream, for as long as its runs stay long enough to be worth a sweep.
class DenseJoin {
 public:
  void Fill(const ClassPair& pair) { FixStreamQueens(pair, pair.NoneFixed()); }

 private:
  void FixStreamQueens(const ClassPair& pair, const Fixed& fixed);
  void FixLaneQueens(const ClassPair& pair, const Fixed& fixed, const RunList& stream);

  std::array<RunList, 2> whole_stream_;
  std::array<RunList, kMaxHalfWidth> filtered_streams_;  // By the number of free lane rows.
  std::array<RunList, 2> lanes_;
  DenseWorkspace space_;
};

}  // namespace nqueens::color
