#include "kernels/color/join/dense_join.h"

namespace nqueens::color {
namespace {

constexpr int kLanes = 0;
constexpr int kStream = 1;

// Fixing a queen leaves a fifth of the pairs, but shortens the runs on both sides. The thresholds
// are measured, and flat within a factor of two.
bool ShouldFixAnother(int lane_rows, size_t stream_size, size_t stream_sets) {
  constexpr size_t kShortestStream = 1500;
  if (lane_rows > kMaxListedRows) return true;
  if (lane_rows <= 3) return false;
  const size_t shortest_run = lane_rows == 6 ? 20 : lane_rows == 5 ? 80 : 400;
  return stream_size > kShortestStream + stream_sets * shortest_run;
}

}  // namespace

// A Placement holds eight queens, so any more of the streamed class are fixed.
void DenseJoin::FixStreamQueens(const ClassPair& pair, const Fixed& fixed) {
  if (fixed.free_rows[kStream] > kPlacementRows) {
    pair.FixNextQueen(fixed, kStream,
                      [&](const Fixed& more, int /*column*/) { FixStreamQueens(pair, more); });
    return;
  }
  FixLaneQueens(pair, fixed, pair.List(fixed, kStream, whole_stream_[0], whole_stream_[1]));
}

void DenseJoin::FixLaneQueens(const ClassPair& pair, const Fixed& fixed, const RunList& stream) {
  if (stream.runs.empty()) return;
  if (ShouldFixAnother(fixed.free_rows[kLanes], stream.total, pair.sets(kStream))) {
    pair.FixNextQueen(fixed, kLanes, [&](const Fixed& more, int /*column*/) {
      RunList& filtered = filtered_streams_[more.free_rows[kLanes]];
      FilterRuns(stream, more.free_rows[kStream], more.shadows[kStream], filtered);
      FixLaneQueens(pair, more, filtered);
    });
    return;
  }
  const RunList& lanes = pair.List(fixed, kLanes, lanes_[0], lanes_[1]);
  if (!lanes.runs.empty()) JoinDenseBlock(pair.MakeBlock(fixed, kLanes, lanes, stream), space_);
}

}  // namespace nqueens::color
