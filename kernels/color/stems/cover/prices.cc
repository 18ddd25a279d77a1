#include "kernels/color/stems/cover/prices.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <random>

#include "kernels/color/stems/placement.h"
#include "kernels/color/stems/tuning.h"

namespace nqueens::color::stems {
namespace {

// Queens that are placed at random. One that finds no square is left out.
class RandomBoard {
 public:
  explicit RandomBoard(std::minstd_rand& random) : random_(random) {}

  void BeginClass(int n, int row_parity, int column_parity) {
    squares_ = Squares(n, row_parity, column_parity);
    columns_ = LowBits(HalfWidth(n, column_parity));
  }

  HalfSet FreeIn(int row) const {
    return columns_ & placement_.rising >> squares_.Rising(row, 0) &
           placement_.falling >> squares_.Falling(row, 0);
  }

  void AddQueen(int row) {
    if (FreeIn(row) == 0) return;
    const int column = AnyOf(FreeIn(row));
    const Placement square = squares_.Through(row, column);
    placement_ = {placement_.rising ^ square.rising, placement_.falling ^ square.falling};
    columns_ ^= HalfSet{1} << column;
  }

  int AnyOf(HalfSet lines) {
    return std::countr_zero(Deposited(1U << random_() % SizeOf(lines), lines));
  }

 private:
  std::minstd_rand& random_;
  Squares squares_{0, 0, 0};
  HalfSet columns_ = 0;
  Placement placement_;
};

// The mean numbers of ways to add a queen in one row of a crown, and two queens in two rows.
struct Ways {
  Ways(const Crown& crown, HalfSet all_rows) {
    const auto [n, parity] = crown.setting.lines;
    std::vector<int> trunk = crown.setting.lines.CenterOut(crown.setting.lines.all() ^ all_rows);
    trunk.resize(crown.trunk_size);
    std::minstd_rand random;
    for (int sample = 0; sample < kFrontierSamples; ++sample) {
      RandomBoard board(random);
      board.BeginClass(n, 1 - parity, 0);
      for (HalfSet rows = LowBits(HalfWidth(n, 1 - parity));
           HalfWidth(n, 1 - parity) - SizeOf(rows) < crown.setting.closed_queens;) {
        const int row = board.AnyOf(rows);
        board.AddQueen(row);
        rows ^= HalfSet{1} << row;
      }
      board.BeginClass(n, parity, 1);
      for (const int row : trunk) board.AddQueen(row);
      Add(board, all_rows);
    }
  }

  void Add(const RandomBoard& board, HalfSet all_rows) {
    constexpr float kShare = 1.0F / kFrontierSamples;
    std::array<int, kMaxHalfWidth> rows = {};
    std::array<HalfSet, kMaxHalfWidth> free = {};
    for (int i = 0; all_rows != 0; ++i, all_rows &= all_rows - 1) {
      rows[i] = std::countr_zero(all_rows);
      free[i] = board.FreeIn(rows[i]);
      one[i] += kShare * static_cast<float>(SizeOf(free[i]));
      for (int j = 0; j < i; ++j) {
        const int distance = rows[i] - rows[j];
        const int attacks = SizeOf(free[i] & free[j]) + SizeOf(free[i] & free[j] << distance) +
                            SizeOf(free[i] & free[j] >> distance);
        two[i][j] += kShare * static_cast<float>(SizeOf(free[i]) * SizeOf(free[j]) - attacks);
      }
    }
  }

  std::array<float, kMaxHalfWidth> one = {};
  std::array<std::array<float, kMaxHalfWidth>, kMaxHalfWidth> two = {};  // The higher row first.
};

}  // namespace

Prices::Prices(const Crown& crown)
    : all_rows_(std::reduce(crown.halves.begin(), crown.halves.end(), HalfSet{0}, std::bit_or())),
      lanes_(std::max(2, crown.setting.lanes)),
      stem_size_(SizeOf(crown.halves.front()) - (crown.setting.lanes == 0 ? 0 : 2)) {
  MeasureFrontiers(crown);
  const int n = crown.setting.lines.n;
  const int queens = crown.setting.closed_queens + crown.trunk_size + SizeOf(crown.halves.front());
  const int beside_trunk = n / 2 - crown.trunk_size;
  const auto free_columns = [&](int rows) { return static_cast<float>(beside_trunk - rows); };
  for (int rows = 0; rows < stem_size_; ++rows)
    of_test_.push_back(TestCost(n, queens) * free_columns(rows));
  if (crown.setting.lanes == 0) return;
  const float free = free_columns(stem_size_);
  of_slice_ = kSliceCost;
  of_bundle_ = kColumnCost * free;
  of_half_vector_ = kPairCost * free * (free - 1) / 2;
}

// Each row multiplies a frontier by its free squares, and each pair of rows by the chance that
// their queens are at peace. Those chances have k queens on F columns apart by (1 -
// 1/F)^(k(k-1)/2), where the truth is (1 - 1/F)(1 - 2/F)...; that is put right.
void Prices::MeasureFrontiers(const Crown& crown) {
  constexpr float kLeast = 1e-2;
  const Ways ways(crown, all_rows_);
  const auto columns =
      static_cast<float>(std::max(2, crown.setting.lines.n / 2 - crown.trunk_size));
  sizes_.assign(size_t{1} << width(), 1);
  for (Rows rows = 1; rows < sizes_.size(); ++rows) {
    if (SizeOf(rows) > stem_size_) continue;
    const int last = static_cast<int>(std::bit_width(rows)) - 1;
    const Rows before = rows ^ Rows { 1 } << last;
    float growth = ways.one[last] * (1 - static_cast<float>(SizeOf(before)) / columns);
    for (Rows rest = before; rest != 0; rest &= rest - 1) {
      const int other = std::countr_zero(rest);
      growth *= ways.two[last][other] / std::max(kLeast, ways.one[last] * ways.one[other]) /
                (1 - 1 / columns);
    }
    sizes_[rows] = sizes_[before] * std::max(kLeast, growth);
  }
}

float Prices::OfCounting(int halves) const {
  if (halves == 0) return 0;
  const int bundles = (halves + lanes_ - 1) / lanes_;
  const int half_vectors = (2 * halves + lanes_ - 1) / lanes_;
  return of_slice_ + static_cast<float>(bundles) * of_bundle_ +
         static_cast<float>(half_vectors) * of_half_vector_;
}

}  // namespace nqueens::color::stems
