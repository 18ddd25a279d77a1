#include "kernels/color/stems/excerpt_walk.h"

#include <algorithm>
#include <map>

#include "kernels/base/status_macros.h"
#include "kernels/color/clusters/twins.h"

namespace nqueens::color {
namespace {

constexpr Weight kLongestBlockSeconds = 60;
// A block's tiles may have so many row sets for each of its terms.
constexpr size_t kMostRowSetsPerTerm = 3;
// Terms are listed for so many row sets at a time, and no block is longer.
constexpr uint64_t kLongestBlock = 1 << 14;

RowSet WhiteRows(const Term& term) { return term.Rows(Color::kWhite); }

// The least box that has all these terms.
Box BoxAround(std::span<const Term* const> terms) {
  RowSet always = UINT32_MAX;
  RowSet ever = 0;
  for (const Term* term : terms) {
    always &= WhiteRows(*term);
    ever |= WhiteRows(*term);
  }
  const Halves fixed = HalvesOf(always);
  const Halves open = HalvesOf(ever ^ always);
  const Halves first = HalvesOf(WhiteRows(*terms.front()));
  return {
      {{{fixed.even, open.even, SizeOf(first.even)}, {fixed.odd, open.odd, SizeOf(first.odd)}}}};
}

// Divides terms at the highest row in which they differ, until their block suits the kernel.
absl::Status Divide(std::span<const Term> terms, HalfSet odd_begin, HalfSet odd_end,
                    const TileKernel& kernel,
                    const std::function<absl::Status(const RowBlock&)>& visit) {
  if (terms.empty()) return absl::OkStatus();
  if (terms.size() == 1) return visit(RowBlock(terms, odd_begin, odd_end));
  // A block has one range of odd columns, so a term that is not whole stands alone.
  size_t front = odd_begin != 0 ? 1 : terms.size() - 1;
  if (odd_begin == 0 && odd_end == kHalfSetEnd) {
    if (const RowBlock block(terms, odd_begin, odd_end); block.Suits(kernel)) return visit(block);
    const RowSet row = std::bit_floor(WhiteRows(terms.front()) ^ WhiteRows(terms.back()));
    front = std::ranges::count_if(terms,
                                  [&](const Term& term) { return (WhiteRows(term) & row) == 0; });
  }
  RETURN_IF_ERROR(Divide(terms.first(front), odd_begin, kHalfSetEnd, kernel, visit));
  return Divide(terms.subspan(front), 0, odd_end, kernel, visit);
}

}  // namespace

RowBlock::RowBlock(std::span<const Term> terms, HalfSet odd_begin, HalfSet odd_end)
    : terms_(terms), odd_begin_(odd_begin), odd_end_(odd_end) {
  std::map<int, std::vector<const Term*>> by_size;
  for (const Term& term : terms) {
    by_size[term.Queens(Color::kWhite)].push_back(&term);
    least_key_ = std::min(least_key_, term.invariant());
  }
  for (const auto& [queens, of_one_size] : by_size) AddSteps(of_one_size);
}

void RowBlock::AddSteps(std::span<const Term* const> terms_of_one_size) {
  const Term& widest = **std::ranges::min_element(terms_of_one_size, {}, &Term::invariant);
  const int n = widest.n();
  const Box box = BoxAround(terms_of_one_size);
  tiled_row_sets_ += box.size();
  if (widest.OddSets(odd_begin_, odd_end_).empty()) return;
  std::map<HalfSet, std::vector<HalfSet>> by_leader;
  for (const HalfSet even : widest.EvenSets())
    by_leader[std::min(even, TwinOf(n, {even, 0}).even)].push_back(even);
  const Twins::Weights weights = {[this](RowSet rows) { return WeightOfRows(rows); },
                                  [this](Halves columns) { return WeightOfColumns(columns); }};
  for (const auto& [leader, even_halves] : by_leader) {
    const Twins twins = {leader, even_halves};
    steps_.push_back({twins.Measure(n, box), [=] { return twins.TileOf(n, box, weights); }});
  }
}

bool RowBlock::Suits(const TileKernel& kernel) const {
  Weight cost = 0;
  for (const Step& step : steps_) cost += step.size.cost;
  return tiled_row_sets_ <= kMostRowSetsPerTerm * terms_.size() && cost <= kLongestBlockSeconds &&
         std::ranges::all_of(steps_, [&](const Step& step) { return kernel.Takes(step.size); });
}

absl::StatusOr<BinSums> RowBlock::SumBy(TileKernel& kernel, const StopSignal& stop) const {
  BinSums all;
  for (std::span<const Step> rest = steps_; !rest.empty();) {
    size_t joined = 1;
    while (joined < rest.size() && kernel.Joins(rest.first(joined + 1))) ++joined;
    ASSIGN_OR_RETURN(const BinSums sums, kernel.Sum(rest.first(joined), stop));
    all.by_bin[0] += sums.by_bin[0];
    all.total += sums.total;
    rest = rest.subspan(joined);
  }
  return all;
}

RowsWeight RowBlock::WeightOfRows(RowSet white_rows) const {
  const auto term = std::ranges::lower_bound(terms_, white_rows, {}, WhiteRows);
  if (term == terms_.end() || WhiteRows(*term) != white_rows) return {};
  // Of a pair of transposes, the one whose columns have the higher key counts for both.
  return {.key = term->invariant(),
          .level = static_cast<uint8_t>(term->orbit_size()),
          .above = static_cast<uint8_t>(2 * term->orbit_size())};
}

ColumnsWeight RowBlock::WeightOfColumns(Halves white_columns) const {
  const SetCode even = terms_.front().CodeOf(0, white_columns.even);
  const uint32_t key = InvariantOf(even, terms_.front().CodeOf(1, white_columns.odd));
  if (white_columns.odd < odd_begin_ || white_columns.odd >= odd_end_ || key < least_key_)
    return {};
  return {key, static_cast<uint8_t>(even.mirror_factor)};
}

absl::Status ForEachBlock(const Problem& problem, const Span& span, const TileKernel& kernel,
                          const std::function<absl::Status(const RowBlock&)>& visit) {
  const Obstacles obstacles = Obstacles::Of(problem);
  const Position begin = Position::FromKey(span.begin);
  const Position end = Position::FromKey(span.end);
  const uint64_t end_rows = end.rows + (end.odd_columns != 0 ? 1 : 0);
  for (uint64_t rows = begin.rows; rows < end_rows;) {
    std::vector<Term> terms;
    do {
      const std::optional<Term> term = PlainTermAt(problem, obstacles, static_cast<RowSet>(rows));
      if (term && !term->IsSurelyZero()) terms.push_back(*term);
    } while (++rows < end_rows && rows % kLongestBlock != 0);
    if (terms.empty()) continue;
    RETURN_IF_ERROR(Divide(terms, WhiteRows(terms.front()) == begin.rows ? begin.odd_columns : 0,
                           WhiteRows(terms.back()) == end.rows ? end.odd_columns : kHalfSetEnd,
                           kernel, visit));
  }
  return absl::OkStatus();
}

}  // namespace nqueens::color
