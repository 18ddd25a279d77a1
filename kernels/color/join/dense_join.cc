#include "kernels/color/join/dense_join.h"

namespace nqueens::color {
namespace {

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
  const int streamed = 1 - pair.row_parity();
  if (fixed.free_rows[streamed] > kPlacementRows) {
    pair.FixNextQueen(fixed, streamed,
                      [&](const Fixed& more, int /*column*/) { FixStreamQueens(pair, more); });
    return;
  }
  FixLaneQueens(pair, fixed, pair.List(fixed, streamed, whole_stream_[0], whole_stream_[1]));
}

void DenseJoin::FixLaneQueens(const ClassPair& pair, const Fixed& fixed, const RunList& stream) {
  if (stream.runs.empty()) return;
  const int lane_class = pair.row_parity();
  const int streamed = 1 - lane_class;
  if (ShouldFixAnother(fixed.free_rows[lane_class], stream.total, pair.sets(streamed))) {
    pair.FixNextQueen(fixed, lane_class, [&](const Fixed& more, int /*column*/) {
      RunList& filtered = filtered_streams_[more.free_rows[lane_class]];
      FilterRuns(stream, more.free_rows[streamed], more.shadows[streamed], filtered);
      FixLaneQueens(pair, more, filtered);
    });
    return;
  }
  const RunList& lanes = pair.List(fixed, lane_class, lanes_[0], lanes_[1]);
  if (!lanes.runs.empty()) JoinDenseBlock(pair.MakeBlock(fixed, lane_class, lanes, stream), space_);
}

}  // namespace nqueens::color
