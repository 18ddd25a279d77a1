#include "kernels/color/frames/frame.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "kernels/color/frames/cost_table.h"

namespace nqueens::color::frames {
namespace {

// Halving a tile fixes the row of its highest bit. The color with more queens gains most from many
// open halves, so its closed rows have this head start.
constexpr int kHeadStart = 2;

// By side, the bit of a number for each of its rows.
std::array<std::vector<uint32_t>, 2> BitsOfRows(int width) {
  std::vector<std::tuple<int, size_t, int>> rows;
  for (int row = 0; row <= width; ++row) rows.emplace_back(DepthOf(row, width + 1), 0, row);
  for (int row = 0; row < width; ++row) rows.emplace_back(DepthOf(row, width) + kHeadStart, 1, row);
  std::ranges::sort(rows);
  std::array bits = {std::vector<uint32_t>(width + 1), std::vector<uint32_t>(width)};
  for (size_t bit = 0; const auto& [depth, side, row] : rows) bits[side][row] = 1U << bit++;
  return bits;
}

uint32_t NumberOf(HalfSet rows, const std::vector<uint32_t>& bits) {
  uint32_t number = 0;
  for (; rows != 0; rows &= rows - 1) number |= bits[std::countr_zero(rows)];
  return number;
}

}  // namespace

Frame::Frame(int n, int size, bool is_second)
    : n_(n), ranking_(n / 2, size, is_second), tallies_(ranking_.halves().size() + 1) {
  const std::array bits = BitsOfRows(n / 2);
  const HalfSet all = LowBits(n / 2);
  const auto add = [&](size_t side, HalfSet rows, Link link) {
    const Half& half =
        halves_[side].emplace_back(Half{NumberOf(rows, bits[side]), ranking_.StandingOf(link.name),
                                        SpreadOf(n + 1, static_cast<int>(side), rows), link});
    Tally& tally = tallies_[half.standing][side];
    tally = tally.With(half);
  };
  halves_[0].reserve(2 * ranking_.halves().size());
  for (const HalfSet half : ranking_.halves()) {
    for (const int window : {0, 1})
      add(0, half << window, {half << window, (all ^ half) << window, half});
    if (ranking_.FaceOf(half) > 0) add(1, half, {all ^ half, half, half});
  }
  for (const size_t side : {0, 1}) {
    std::ranges::stable_sort(halves_[side], {}, &Half::number);
    bits_[side] = NumberOf(LowBits(static_cast<int>(bits[side].size())), bits[side]);
    for (size_t standing = 1; standing < tallies_.size(); ++standing) {
      tallies_[standing][side].halves += tallies_[standing - 1][side].halves;
      tallies_[standing][side].spread += tallies_[standing - 1][side].spread;
    }
  }
}

ColorModel Frame::ModelOf(size_t side) const {
  const int queens = side == 0 ? 2 * ranking_.size() : n_ - 2 * ranking_.size();
  return {kFrameFits, n_, queens, queens >= LeastCrowdedQueens(n_)};
}

// The other color has the lines that the first leaves, and so about the opposite spread.
std::array<TableCost, 2> Frame::CostsOf(HalfSet closed_columns,
                                        const std::array<Tally, 2>& rows) const {
  const std::array halves = {static_cast<double>(rows[0].halves),
                             static_cast<double>(rows[1].halves)};
  if (halves[0] * halves[1] == 0) return {};
  const double standing = ranking_.StandingOf(closed_columns);
  const double share = std::log(standing / static_cast<double>(ranking_.halves().size()));
  const double spread =
      rows[0].spread / halves[0] + rows[1].spread / halves[1] + SpreadOf(n_ + 1, 1, closed_columns);
  const double entries = halves[0] * halves[1] * 2 * standing;
  const auto cost = [&](size_t side, double own_spread) {
    const ColorModel model = ModelOf(side);
    const EntryTerms terms =
        model.Terms(own_spread, std::min(halves[side], kMostSharingHalves), share);
    return TableCost{kLeastOfTask * halves[1 - side] + entries * model.EntryCost(terms), entries,
                     terms};
  };
  return {cost(0, spread), cost(1, -spread)};
}

TileSize Frame::Measure(HalfSet closed_columns, const std::array<Tally, 2>& rows) const {
  const std::array costs = CostsOf(closed_columns, rows);
  const auto sets = [&](int queens) { return SubsetsOfSize(n_ / 2 + 1, queens).size(); };
  return {.cost = costs[0].weight + costs[1].weight,
          .links = {rows[0].halves, rows[1].halves},
          .most_columns = std::max({2 * ranking_.halves().size(), sets(ranking_.size()),
                                    sets(n_ / 2 - ranking_.size())})};
}

}  // namespace nqueens::color::frames
