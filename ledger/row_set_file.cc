// Lines of "n,rowset_hex,weight,count", and perhaps two numbers of leaves, in any order. Each orbit
// of white row sets has one, and the header may come again where files were joined.
#include "ledger/row_set_file.h"

#include <map>
#include <random>

#include "absl/container/inlined_vector.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "kernels/base/status_macros.h"
#include "kernels/color/line_sets.h"
#include "kernels/methods.h"

namespace nqueens {
namespace {

using color::RowSet;
using Fields = absl::InlinedVector<absl::string_view, 6>;

// A spreadsheet may have saved it with quotes, or with another separator.
Fields FieldsOf(absl::string_view line) {
  Fields fields;
  for (const absl::string_view field :
       absl::StrSplit(absl::StripPrefix(line, "\xEF\xBB\xBF"), absl::ByAnyChar(",;\t")))
    fields.push_back(
        absl::StripSuffix(absl::StripPrefix(absl::StripAsciiWhitespace(field), "\""), "\""));
  return fields;
}

bool IsHeader(const Fields& fields) {
  constexpr std::array kNames = {"n", "rowset_hex", "weight", "count"};
  return fields.size() >= kNames.size() &&
         std::equal(kNames.begin(), kNames.end(), fields.begin(), absl::EqualsIgnoreCase);
}

struct RowSetLine {
  int n = 0;
  RowSet rows = 0;
  int weight = 0;
  Count count;
};

std::optional<RowSetLine> LineOf(const Fields& fields) {
  RowSetLine line;
  if ((fields.size() != 4 && fields.size() != 6) || !absl::SimpleAtoi(fields[0], &line.n) ||
      !absl::SimpleHexAtoi(fields[1], &line.rows) || !absl::SimpleAtoi(fields[2], &line.weight)) {
    return std::nullopt;
  }
  const std::optional<Count> count = Count::Parse({fields[3].data(), fields[3].size()});
  line.count = count.value_or(Count());
  return count ? std::optional(line) : std::nullopt;
}

// A bit for each feasible row set.
class RowSetCover {
 public:
  explicit RowSetCover(int n) : n_(n) {
    for (int size = 0; size <= n / 2; ++size) {
      seen_.emplace_back(color::SubsetsOfSize(color::HalfWidth(n, 0), size + n % 2).size() *
                         OddHalves(size));
      all_ += seen_.back().size();
    }
  }

  // False if its orbit was there already.
  bool Add(RowSet rows) {
    const auto [even, odd] = color::HalvesOf(color::LeaderOf(n_, rows));
    const int size = color::SizeOf(odd);
    auto bit = seen_[size][ranks_[even] * OddHalves(size) + ranks_[odd]];
    if (bit) return false;
    bit = true;
    covered_ += color::OrbitSize(n_, rows);
    return true;
  }

  double share() const { return static_cast<double>(covered_) / static_cast<double>(all_); }

 private:
  size_t OddHalves(int size) const { return color::SubsetsOfSize(n_ / 2, size).size(); }

  int n_;
  std::span<const uint16_t> ranks_ = color::SubsetRanks();
  std::vector<std::vector<bool>> seen_;  // By size.
  size_t all_ = 0;
  size_t covered_ = 0;
};

absl::Status Cover(const RowSetLine& line, const LineReader& lines, RowSetCover& cover) {
  const auto wrong = [&](const auto&... cause) {
    return lines.Wrong("the row set ", absl::Hex(line.rows), cause...);
  };
  if (line.rows > color::LowBits(line.n)) return lines.Malformed("the row set is beyond the board");
  if (!color::IsFeasible(line.n, line.rows))
    return line.count == Count() ? absl::OkStatus() : wrong(" can have no solution");
  const int orbit = color::OrbitSize(line.n, line.rows);
  if (line.weight != orbit && line.count != Count())
    return wrong(" has the weight ", line.weight, ", but its orbit has ", orbit, " sets");
  return cover.Add(line.rows) ? absl::OkStatus()
                              : wrong(", or a mirror image of it, is there twice");
}

}  // namespace

bool IsOfRowSets(const std::string& first_line) {
  const Fields fields = FieldsOf(first_line);
  return IsHeader(fields) || LineOf(fields);
}

absl::StatusOr<Totals> AddUpRowSets(LineReader& lines, const Reading& reading,
                                    const ClaimVisitor& visit) {
  Totals totals;
  std::optional<RowSetCover> cover;
  std::mt19937_64 random(reading.seed);
  std::map<std::pair<bool, uint64_t>, RowSetLine> shown;  // Those with solutions go first.
  for (bool has_line = true; has_line;) {
    const Fields fields = FieldsOf(lines.text());
    if (const std::optional<RowSetLine> line = LineOf(fields)) {
      if (line->n < 1 || line->n > kMaxBoardSize)
        return lines.Malformed("n must be from 1 to ", kMaxBoardSize);
      if (!cover) cover.emplace(totals.problem.n = line->n);
      if (line->n != totals.problem.n)
        return lines.Malformed("it is for N=", line->n,
                               ", and earlier lines for N=", totals.problem.n);
      RETURN_IF_ERROR(Cover(*line, lines, *cover));
      ++totals.claims;
      totals.sum += line->count * line->weight;
      const std::pair draw(line->count == Count(), random());
      if (reading.id
              ? reading.id == line->rows
              : shown.size() < reading.shown || (!shown.empty() && draw < shown.rbegin()->first))
        shown.emplace(draw, *line);
      if (!reading.id && shown.size() > reading.shown) shown.erase(std::prev(shown.end()));
    } else if (!IsHeader(fields) && !absl::StartsWith(fields.front(), "#")) {
      return lines.Malformed(
          "expected n,rowset_hex,weight,count, and perhaps even_leaves,odd_leaves");
    }
    ASSIGN_OR_RETURN(has_line, lines.Next());
  }
  if (!cover) return absl::InvalidArgumentError("it has no row set");
  for (const auto& [draw, line] : shown) {
    const Problem problem = {.n = line.n, .white_rows = line.rows};
    ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(problem));
    visit({absl::StrCat("the row set ", absl::Hex(line.rows)),
           problem,
           planner,
           {planner->Whole()},
           line.count,
           "",
           line.rows});
    totals.weight += planner->Weigh(planner->Whole()) * static_cast<double>(totals.claims) /
                     static_cast<double>(shown.size());
  }
  totals.coverage = cover->share();
  if (totals.coverage < 1) return totals;
  totals.answer = Answer{totals.sum};
  totals.missing_parts = PartsOf(totals.problem);
  totals.missing_parts.erase(totals.missing_parts.begin());
  return totals;
}

}  // namespace nqueens
