#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "kernels/color/frames/frame.h"
#include "kernels/color/frames/place.h"
#include "kernels/problem.h"

namespace nqueens::color::frames {

// One half of closed columns, against all rows and open columns that stand no higher. The frame
// must outlive it.
class FrameUnit final : public Unit {
 public:
  FrameUnit(const Frame& frame, HalfSet closed_columns);

  Numbers numbers() const override { return frame_.numbers(); }
  Sections sections() const override { return ranking_.SectionsOf(closed_columns_); }
  Key KeyAt(uint32_t number) const override {
    return Place{ranking_.size(), closed_columns_, number}.ToKey();
  }
  TileSize Measure(Numbers numbers) const override;
  Tile TileAt(Numbers numbers) const override;

 private:
  std::span<const Frame::Half> HalvesIn(Numbers numbers, size_t side) const;
  std::array<Frame::Tally, 2> TallyOf(Numbers numbers) const;
  Side SideAt(Numbers numbers, size_t side) const;
  RowsWeight WeightOfRows(HalfSet open, HalfSet closed, int orbit) const;
  std::vector<Meeting> Meetings() const;

  const Frame& frame_;
  const Ranking& ranking_ = frame_.ranking();
  HalfSet closed_columns_;
  Standing standing_;
  // By side, over those of the frame's first so many halves that stand no higher.
  std::array<std::vector<Frame::Tally>, 2> tallies_;
};

// The units of a board, in the order of its line. Safe to share between threads.
class FrameTiling final : public Tiling {
 public:
  // It takes megabytes, so all who work on a problem at one time share one.
  static std::shared_ptr<const FrameTiling> Of(const Problem& problem);

  FrameTiling(int n, bool is_second);

  // Where each unit begins, and then where the line ends.
  std::span<const Place> starts() const { return starts_; }
  // Of the last start that is not after the place, or else of the first.
  size_t IndexOf(Place place) const;

  // Each is made when it is first needed.
  const Frame& FrameOf(Place start) const;
  FrameUnit UnitAt(Place start) const { return {FrameOf(start), start.closed_columns}; }

  std::optional<UnitPart> FirstPart(const Span& span) const override;

 private:
  int n_;
  bool is_second_;
  // By size.
  mutable std::array<std::once_flag, kMaxFramedSize / 2 + 1> is_made_;
  mutable std::array<std::unique_ptr<Frame>, kMaxFramedSize / 2 + 1> frames_;
  std::vector<Place> starts_;
};

}  // namespace nqueens::color::frames
