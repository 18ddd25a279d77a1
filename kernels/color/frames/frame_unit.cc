#include "kernels/color/frames/frame_unit.h"

#include <algorithm>
#include <mutex>

#include "kernels/color/frames/cost_table.h"

namespace nqueens::color::frames {

FrameUnit::FrameUnit(const Frame& frame, HalfSet closed_columns)
    : frame_(frame),
      closed_columns_(closed_columns),
      standing_(ranking_.StandingOf(closed_columns)) {
  for (const size_t side : {0, 1}) {
    tallies_[side].resize(frame.HalvesOf(side).size() + 1);
    Frame::Tally* tally = tallies_[side].data();
    for (const Frame::Half& half : frame.HalvesOf(side)) {
      tally[1] = half.standing <= standing_ ? tally->With(half) : *tally;
      ++tally;
    }
  }
}

// A tile fixes the higher bits of each side, so its halves are neighbors.
std::span<const Frame::Half> FrameUnit::HalvesIn(Numbers numbers, size_t side) const {
  const auto high_bits = [&](const Frame::Half& half) { return half.number >> numbers.bits; };
  return std::ranges::equal_range(
      frame_.HalvesOf(side), (numbers.first & frame_.BitsOf(side)) >> numbers.bits, {}, high_bits);
}

std::array<Frame::Tally, 2> FrameUnit::TallyOf(Numbers numbers) const {
  const auto of_side = [&](size_t side) {
    const std::span<const Frame::Half> halves = HalvesIn(numbers, side);
    const Frame::Tally* const before =
        &tallies_[side][halves.data() - frame_.HalvesOf(side).data()];
    const Frame::Tally& after = before[halves.size()];
    return Frame::Tally{after.halves - before->halves, after.spread - before->spread};
  };
  return {of_side(0), of_side(1)};
}

TileSize FrameUnit::Measure(Numbers numbers) const {
  return frame_.Measure(closed_columns_, TallyOf(numbers));
}

Side FrameUnit::SideAt(Numbers numbers, size_t side) const {
  const size_t pool_step = ranking_.halves().size() / PoolsOfSize(frame_.n()) + 1;
  const size_t pool_standing = (standing_ + pool_step - 1) / pool_step * pool_step;
  Side made = {.closed_parity = side == 0 ? 1 : 0, .is_crowded = frame_.IsCrowded(side)};
  for (const Frame::Half& half : HalvesIn(numbers, side)) {
    if (half.standing <= standing_) made.links.push_back(half.link);
    if (half.standing <= pool_standing) made.pool.push_back(half.link.open);
  }
  std::ranges::stable_sort(made.links, {}, &Link::open);
  std::ranges::sort(made.pool);
  made.pool.erase(std::ranges::unique(made.pool).begin(), made.pool.end());
  // The board's first even column lies outside the frame.
  const HalfSet columns = side == 0 ? closed_columns_ : closed_columns_ ^ LowBits(ranking_.width());
  made.tables = {{columns << 1, frame_.CostsOf(closed_columns_, TallyOf(numbers))[side]}};
  return made;
}

// The halves that tie with the closed columns share the term with them. Open columns have the key 1
// if they tie, and else 0.
RowsWeight FrameUnit::WeightOfRows(HalfSet open, HalfSet closed, int orbit) const {
  const int ties = 1 + (ranking_.StandingOf(open) == standing_ ? 1 : 0) +
                   (ranking_.StandingOf(closed) == standing_ ? 1 : 0);
  const int whole = kPartsOfFramedSolution * orbit * ranking_.FaceOf(closed);
  return {.key = 1,
          .below = static_cast<uint8_t>(whole / ties),
          .level = static_cast<uint8_t>(whole / (ties + 1)),
          .bin = static_cast<uint8_t>(std::max(ranking_.BinOf(open), ranking_.BinOf(closed)))};
}

std::vector<Meeting> FrameUnit::Meetings() const {
  std::vector<Meeting> meetings;
  for (const HalfSet half : ranking_.halves()) {
    const Standing standing = ranking_.StandingOf(half);
    if (standing > standing_) continue;
    const ColumnsWeight weight = {standing == standing_ ? 1U : 0U, 1,
                                  static_cast<uint8_t>(ranking_.BinOf(half))};
    for (const int window : {0, 1})
      meetings.push_back(
          {half << window, {(half ^ LowBits(ranking_.width())) << window}, {weight}});
  }
  return meetings;
}

Tile FrameUnit::TileAt(Numbers numbers) const {
  const auto weigh = [this, orbit = ranking_.OrbitOf(closed_columns_)](Link first, Link second) {
    return WeightOfRows(first.name, second.name, orbit);
  };
  Tile tile = {frame_.n() + 2, {SideAt(numbers, 0), SideAt(numbers, 1)}, weigh};
  PairColumns(Meetings(), tile);
  return tile;
}

std::shared_ptr<const FrameTiling> FrameTiling::Of(const Problem& problem) {
  static std::mutex mutex;
  static std::array<std::array<std::weak_ptr<const FrameTiling>, 2>, kMaxFramedSize + 1> in_use;
  const bool is_second = problem.cut == Cut::kFramesSecond;
  const std::lock_guard lock(mutex);
  std::weak_ptr<const FrameTiling>& known = in_use[problem.n][is_second ? 1 : 0];
  std::shared_ptr<const FrameTiling> tiling = known.lock();
  if (tiling == nullptr) known = tiling = std::make_shared<FrameTiling>(problem.n, is_second);
  return tiling;
}

FrameTiling::FrameTiling(int n, bool is_second) : n_(n), is_second_(is_second) {
  for (int size = (n / 2 + 1) / 2; size <= n / 2; ++size) {
    const Ranking ranking(n / 2, size, is_second);
    for (const HalfSet half : ranking.halves()) {
      if (ranking.OrbitOf(half) > 0) starts_.push_back({size, half});
    }
  }
  starts_.push_back({n / 2 + 1});
}

const Frame& FrameTiling::FrameOf(Place start) const {
  std::unique_ptr<Frame>& frame = frames_[start.size];
  std::call_once(is_made_[start.size],
                 [&] { frame = std::make_unique<Frame>(n_, start.size, is_second_); });
  return *frame;
}

size_t FrameTiling::IndexOf(Place place) const {
  return std::upper_bound(starts_.begin() + 1, starts_.end(), place) - starts_.begin() - 1;
}

std::optional<UnitPart> FrameTiling::FirstPart(const Span& span) const {
  const Place begin = Place::FromKey(span.begin);
  const Place end = Place::FromKey(span.end);
  for (size_t index = IndexOf(begin); starts_[index] < end; ++index) {
    const Place start = starts_[index];
    const Place first = std::max(begin, start);
    const Place last =
        std::min(end, {start.size, start.closed_columns, FrameOf(start).numbers().end()});
    if (first < last)
      return UnitPart{std::make_shared<FrameUnit>(UnitAt(start)), first.number, last.number};
  }
  return std::nullopt;
}

}  // namespace nqueens::color::frames
