// N=32 has 150 million row sets, too many to list or even to weigh. So the line is cut into a few
// thousand cells, each weighed from a sample; within a cell, feasible row sets count as equals.
#include "kernels/color/families/family_planner.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "absl/strings/str_cat.h"
#include "kernels/color/families/family.h"
#include "kernels/color/families/feasible_row_sets.h"
#include "kernels/color/families/term_cost.h"
#include "kernels/color/position.h"

namespace nqueens::color {
namespace {

constexpr int kChunkBits = 12;
constexpr int kMaxCellCountBits = 10;
constexpr uint64_t kSamplesPerCell = 128;
// Keeps a number of terms within 64 bits.
constexpr double kMostTerms = 1e18;
// A term is cut only into parts that take this long, and have this many odd sets: narrower strips
// would rebuild every tile for a short stream.
constexpr Weight kLightestPart = 0.05;
constexpr size_t kNarrowestPart = 192;

std::optional<RowSet> OnlyRowSet(const Problem& problem) {
  return problem.row_set ? problem.row_set : problem.white_rows;
}

// Costs follow the low bits of a row set, so samples at a fixed stride could all be alike. Steps of
// the golden ratio, around a circle, spread as evenly and fall in with no period.
uint64_t PlaceOfSample(uint64_t sample, uint64_t size) {
  const double turn = std::fmod(static_cast<double>(sample) * std::numbers::phi, 1);
  return static_cast<uint64_t>(turn * static_cast<double>(size));
}

// The share of a term's odd sets that come before these.
double ShareBefore(const Term& term, HalfSet odd_columns) {
  return static_cast<double>(term.OddSets(0, odd_columns).size()) /
         static_cast<double>(std::max<size_t>(1, term.OddSets(0, kHalfSetEnd).size()));
}

class FamilyPlanner final : public Planner {
 public:
  // Covers the 2^bits row sets from `first` on.
  FamilyPlanner(const Problem& problem, uint64_t first, int bits)
      : problem_(problem),
        feasible_(problem.n),
        first_(first),
        end_(first + (uint64_t{1} << bits)),
        cell_bits_(std::max(0, bits - kMaxCellCountBits)) {
    Weight total = 0;
    for (uint64_t rows = first_; rows <= end_; rows += uint64_t{1} << cell_bits_) {
      cells_.push_back({feasible_.CountBelow(rows), total, 0});
      if (rows == end_) break;
      Cell& cell = cells_.back();
      const uint64_t size =
          feasible_.CountBelow(rows + (uint64_t{1} << cell_bits_)) - cell.first_rank;
      cell.term_weight = MeanCost(cell.first_rank, size);
      total += cell.term_weight * static_cast<double>(size);
    }
  }

  Span Whole() const override { return {Position{first_}.ToKey(), Position{end_}.ToKey()}; }

  bool Accepts(const Key& key) const override {
    const Span whole = Whole();
    return key.size() == Position::kKeySize && whole.begin <= key && key <= whole.end;
  }

  Weight Weigh(const Span& span) const override {
    return std::max(0.0, WeightBefore(Position::FromKey(span.end)) -
                             WeightBefore(Position::FromKey(span.begin)));
  }

  // A family each, if there are few; or else blocks of row sets. Shards are stored, so these
  // numbers are part of the format.
  void VisitPieces(int64_t shards, const PieceVisitor& visit) const override {
    const int bits = std::countr_zero(end_ - first_);
    const auto shard_bits = static_cast<int>(std::bit_width(static_cast<uint64_t>(shards)));
    constexpr int kMostPieceBits = 22;
    constexpr int kRowSetBitsOfShard = 16;
    constexpr int kBlockBitsOfShard = 12;
    const bool are_few = bits <= std::min(kMostPieceBits, kRowSetBitsOfShard + shard_bits);
    const int block_bits =
        are_few ? 0 : bits - std::min({bits, kMostPieceBits, kBlockBitsOfShard + shard_bits});
    for (uint64_t rows = first_; rows < end_; rows += uint64_t{1} << block_bits) {
      const auto set = static_cast<RowSet>(rows);
      const size_t members =
          block_bits > 0 ? Excess(set) + 32 : TermsAt(problem_, obstacles_, set).size();
      if (members > 0) visit(Position{rows}.ToKey(), SizeOf(set) * 64 + members);
    }
  }

  Weight WeighClosely(const Span& span) const override {
    const Position begin = Position::FromKey(span.begin);
    const Position end = Position::FromKey(span.end);
    Weight sum = 0;
    for (uint64_t rows = begin.rows; rows < end.rows + (end.odd_columns != 0 ? 1 : 0); ++rows) {
      const std::vector<Term> family = TermsAt(problem_, obstacles_, static_cast<RowSet>(rows));
      if (family.empty()) continue;
      const Term& term = family.front();
      sum +=
          ExpectedCost(family) * ((rows == end.rows ? ShareBefore(term, end.odd_columns) : 1) -
                                  (rows == begin.rows ? ShareBefore(term, begin.odd_columns) : 0));
    }
    return sum;
  }

  std::optional<Key> Cut(const Span& span, Weight front) const override {
    const Position begin = Position::FromKey(span.begin);
    const Position end = Position::FromKey(span.end);
    const uint64_t first_rank = feasible_.CountBelow(begin.rows);
    const uint64_t end_rank = feasible_.CountBelow(end.rows + (end.odd_columns != 0 ? 1 : 0));
    if (first_rank == end_rank) return std::nullopt;

    // The rank of the row set at which the running weight reaches the target.
    const Weight target = WeightBefore(begin) + front;
    const Cell& cell = *std::prev(
        std::upper_bound(cells_.begin(), cells_.end() - 1, target,
                         [](Weight weight, const Cell& next) { return weight < next.before; }));
    const double terms = std::min(kMostTerms, (target - cell.before) / cell.term_weight);
    const uint64_t rank = cell.first_rank + static_cast<uint64_t>(terms);
    // If that is the first, or there is no other, the cut must fall within its term.
    if (rank <= first_rank || first_rank + 1 == end_rank) {
      const RowSet rows = feasible_.At(first_rank);
      const std::optional<Position> cut =
          CutTerm(rows, rows == begin.rows ? begin.odd_columns : 0,
                  rows == end.rows ? end.odd_columns : kHalfSetEnd, front);
      if (cut) return cut->ToKey();
      if (first_rank + 1 == end_rank) return std::nullopt;
    }
    return Position{feasible_.At(std::clamp(rank, first_rank + 1, end_rank - 1))}.ToKey();
  }

  // Given its white rows, a solution puts half of its queens in each parity of column, in some
  // order. Its weight is at most 8, and a family has at most N terms.
  double MostSolutions(const Span& span) const override {
    const Position end = Position::FromKey(span.end);
    const uint64_t terms = feasible_.CountBelow(end.rows + (end.odd_columns != 0 ? 1 : 0)) -
                           feasible_.CountBelow(Position::FromKey(span.begin).rows);
    return 8 * (CountsFamilies(problem_) ? std::max(1, problem_.n) : 1) *
           static_cast<double>(terms) * std::tgamma(HalfWidth(problem_.n, 0) + 1) *
           std::tgamma(HalfWidth(problem_.n, 1) + 1);
  }

 private:
  // A stretch of the line, in which all feasible row sets are taken to weigh the same.
  struct Cell {
    uint64_t first_rank;  // How many feasible row sets come before it.
    Weight before;        // What those weigh.
    Weight term_weight;   // What each of its own weighs.
  };

  // Of a cell's feasible row sets, of which there are `size` from `first_rank` on.
  Weight MeanCost(uint64_t first_rank, uint64_t size) const {
    const uint64_t samples = std::min(size, kSamplesPerCell);
    Weight sum = 0;
    for (uint64_t i = 0; i < samples; ++i) {
      const uint64_t place = samples == size ? i : PlaceOfSample(i, size);
      sum += ExpectedCost(TermsAt(problem_, obstacles_, feasible_.At(first_rank + place)));
    }
    return kCostOfSkipping + sum / static_cast<double>(std::max<uint64_t>(1, samples));
  }

  const Cell& CellOf(uint64_t rows) const { return cells_[(rows - first_) >> cell_bits_]; }

  Weight WeightBefore(Position position) const {
    const Cell& cell = CellOf(position.rows);
    auto terms = static_cast<double>(feasible_.CountBelow(position.rows) - cell.first_rank);
    if (position.odd_columns != 0) {
      const std::vector<Term> family =
          TermsAt(problem_, obstacles_, static_cast<RowSet>(position.rows));
      if (!family.empty()) terms += ShareBefore(family.front(), position.odd_columns);
    }
    return cell.before + cell.term_weight * terms;
  }

  std::optional<Position> CutTerm(RowSet rows, HalfSet begin, HalfSet end, Weight front) const {
    const std::vector<Term> family = TermsAt(problem_, obstacles_, rows);
    if (ExpectedCost(family) < 2 * kLightestPart) return std::nullopt;
    const Term& term = family.front();
    const std::vector<HalfSet> sets = term.OddSets(begin, end);
    if (sets.size() < 2 * kNarrowestPart) return std::nullopt;
    const double wanted =
        front / CellOf(rows).term_weight * static_cast<double>(term.OddSets(0, kHalfSetEnd).size());
    const auto taken = static_cast<size_t>(std::clamp<double>(
        wanted, kNarrowestPart, static_cast<double>(sets.size() - kNarrowestPart)));
    return Position{rows, sets[taken]};
  }

  Problem problem_;
  Obstacles obstacles_ = Obstacles::Of(problem_);
  FeasibleRowSets feasible_;
  uint64_t first_;
  uint64_t end_;
  int cell_bits_;
  std::vector<Cell> cells_;  // Ends with an empty one.
};

}  // namespace

absl::Status CheckExcerpt(const Problem& problem) {
  const int n = problem.n;
  if (problem.chunk && problem.row_set) {
    return absl::InvalidArgumentError("a count takes a chunk or a row set, not both");
  }
  if (problem.white_rows && (problem.chunk || problem.row_set)) {
    return absl::InvalidArgumentError("a count takes white rows or another excerpt, not both");
  }
  if (const std::optional<RowSet> rows = OnlyRowSet(problem); rows && *rows > LowBits(n)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "row set ", absl::Hex(*rows), " has rows beyond the board; the largest for N=", n, " is ",
        absl::Hex(LowBits(n))));
  }
  if (problem.chunk && n < kChunkBits) {
    return absl::InvalidArgumentError("chunks need N of 12 or more");
  }
  if (problem.chunk && *problem.chunk >> kChunkBits != 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("there is no chunk ", *problem.chunk, "; chunks run from 0 to 4095"));
  }
  return absl::OkStatus();
}

std::unique_ptr<Planner> MakeFamilyPlanner(const Problem& problem) {
  if (const std::optional<RowSet> rows = OnlyRowSet(problem))
    return std::make_unique<FamilyPlanner>(problem, *rows, 0);
  const int bits = problem.chunk ? problem.n - kChunkBits : problem.n;
  return std::make_unique<FamilyPlanner>(problem, uint64_t{problem.chunk.value_or(0)} << bits,
                                         bits);
}

}  // namespace nqueens::color
