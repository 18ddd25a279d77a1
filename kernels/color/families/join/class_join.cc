#include "kernels/color/families/join/class_join.h"

#include "kernels/base/checked.h"

namespace nqueens::color {

void ClassJoin::Fill(const ClassPair& pair, Filling filling) {
  NQUEENS_ASSERT(filling != Filling::kTally);
  const Fixed none = pair.NoneFixed();
  filling_ = filling;
  lane_class_ = 0;
  if (filling == Filling::kSparse) {
    // Only the lanes shrink by fixing queens, so they are the longer list.
    const bool is_listable = std::max(none.free_rows[0], none.free_rows[1]) <= kPlacementRows;
    if (is_listable) lane_class_ = pair.ExpectedSize(none, 1) > pair.ExpectedSize(none, 0) ? 1 : 0;

    fresh_lister_.Reset(lane_class_);
    pair.ListPlaces(1 - lane_class_, sparse_space_.stream_places);
  }
  FixStreamQueens(pair, none);
}

void ClassJoin::FixStreamQueens(const ClassPair& pair, const Fixed& fixed) {
  const int streamed = 1 - lane_class_;
  const int rows = fixed.free_rows[streamed];
  if (rows > kPlacementRows ||
      (rows > kMaxListedRows &&
       pair.ExpectedSize(fixed, streamed) > static_cast<double>(longest_stream_))) {
    pair.FixNextQueen(fixed, streamed,
                      [&](const Fixed& more, int /*column*/) { FixStreamQueens(pair, more); });
    return;
  }
  const RunList& stream = pair.List(fixed, streamed, whole_stream_[0], whole_stream_[1]);
  if (filling_ == Filling::kDense) return FixLaneQueens(pair, fixed, stream);
  RunList& merged = filtered_streams_[fixed.free_rows[lane_class_]];
  MergeRuns(stream, merged);
  FixLaneQueens(pair, fixed, merged);
}

void ClassJoin::FixLaneQueens(const ClassPair& pair, const Fixed& fixed, const RunList& stream) {
  if (stream.runs.empty()) return;
  const int streamed = 1 - lane_class_;
  if (ShouldFixAnother(pair, fixed, stream)) {
    pair.FixNextQueen(fixed, lane_class_, [&](const Fixed& more, int /*column*/) {
      RunList& filtered = filtered_streams_[more.free_rows[lane_class_]];
      FilterRuns(stream, more.free_rows[streamed], more.shadows[streamed], filtered);
      FixLaneQueens(pair, more, filtered);
    });
    return;
  }
  const RunList& lanes = ListLanes(pair, fixed);
  if (lanes.runs.empty()) return;

  NQUEENS_ASSERT(fixed.free_rows[lane_class_] <= kMaxListedRows &&
                 fixed.free_rows[streamed] <= kPlacementRows);
  NoteWork(Work::kPairsCounted, lanes.total * stream.total);
  const Block block = pair.MakeBlock(fixed, lane_class_, lanes, stream);
  if (filling_ == Filling::kDense) {
    JoinDenseBlock(block, panel_space_, dense_space_);
  } else {
    JoinSparseBlock(block, panel_space_, sparse_space_);
  }
}

const RunList& ClassJoin::ListLanes(const ClassPair& pair, const Fixed& fixed) {
  if (filling_ == Filling::kDense || std::popcount(fixed.diagonals) / 2 < 3) {
    return pair.List(fixed, lane_class_, lanes_[0], lanes_[1]);
  }
  return fresh_lister_.List(pair, fixed);
}

// Fixing a queen leaves about a third of the pairs, but makes more panels, and in a dense block
// shortens the runs on both sides.
bool ClassJoin::ShouldFixAnother(const ClassPair& pair, const Fixed& fixed,
                                 const RunList& stream) const {
  const int lane_rows = fixed.free_rows[lane_class_];
  if (lane_rows > kMaxListedRows) return true;
  if (lane_rows <= kFewestLaneRows) return false;
  if (filling_ == Filling::kSparse) {
    return static_cast<double>(stream.total) *
               (pair.ExpectedSize(fixed, lane_class_) - kFreeSparseLanes) >
           kMostSparsePairs;
  }
  return stream.total > kFreeDenseStream + stream.runs.size() * kShortestRun[lane_rows];
}

}  // namespace nqueens::color
