#pragma once

#include <array>

#include "kernels/color/families/join/class_pair.h"
#include "kernels/color/families/join/dense_block.h"
#include "kernels/color/families/join/filling.h"
#include "kernels/color/families/join/fresh_lister.h"
#include "kernels/color/families/join/sparse_block.h"

namespace nqueens::color {

// Fills one color's table: one class goes in bit lanes, and the other is streamed past them.
//
// On large boards few pairs fit together (one in 30,000 at N=28), so testing all would lose to
// backtracking. Instead the central queens of the lanes are fixed one by one, each filtering
// the stream, for as long as that pays.
class ClassJoin {
 public:
  // A stream is kept to about `longest_stream` placements, by fixing queens before listing it.
  explicit ClassJoin(size_t longest_stream) : longest_stream_(longest_stream) {}

  // `filling` is dense or sparse.
  void Fill(const ClassPair& pair, Filling filling);

 private:
  void FixStreamQueens(const ClassPair& pair, const Fixed& fixed);
  void FixLaneQueens(const ClassPair& pair, const Fixed& fixed, const RunList& stream);
  const RunList& ListLanes(const ClassPair& pair, const Fixed& fixed);
  bool ShouldFixAnother(const ClassPair& pair, const Fixed& fixed, const RunList& stream) const;

  size_t longest_stream_;
  Filling filling_ = Filling::kDense;
  int lane_class_ = 0;
  std::array<RunList, 2> whole_stream_;
  std::array<RunList, kMaxHalfWidth + 1> filtered_streams_;  // By the number of free lane rows.
  std::array<RunList, 2> lanes_;
  FreshLister fresh_lister_;
  PanelWorkspace panel_space_;
  DenseWorkspace dense_space_;
  SparseWorkspace sparse_space_;
};

}  // namespace nqueens::color
