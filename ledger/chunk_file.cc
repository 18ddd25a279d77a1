// ColorSplit's published results: lines of "<chunk> <sum> <milliseconds> ok", in any order.
#include <map>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "kernels/base/status_macros.h"
#include "kernels/color/position.h"
#include "kernels/methods.h"
#include "ledger/chunk_file.h"

namespace nqueens {

absl::StatusOr<Totals> AddUpChunks(LineReader& lines, int n, const ClaimVisitor& visit) {
  constexpr int kChunkBits = 12;
  Totals totals = {{.n = n, .has_plain_terms = true}};
  RETURN_IF_ERROR(CheckProblem({.n = n, .chunk = 0}));
  ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(totals.problem));
  const Weight whole = planner->Weigh(planner->Whole());
  std::map<uint64_t, Count> sums;
  for (bool has_line = true; has_line;) {
    const std::vector<std::string> fields =
        absl::StrSplit(lines.text(), absl::ByAnyChar(" \t,;"), absl::SkipEmpty());
    if (double time = 0; fields.size() != 4 || !absl::SimpleAtod(fields[2], &time)) {
      return lines.Malformed("expected <chunk> <sum> <milliseconds> ok");
    }
    uint32_t chunk = 0;
    const std::optional<Count> sum = Count::Parse(fields[1]);
    if (!absl::SimpleAtoi(fields[0], &chunk) || chunk >> kChunkBits != 0)
      return lines.Malformed("the chunk must be a whole number from 0 to 4095");
    if (!sum) return lines.Malformed("the sum is not a whole number");
    if (absl::AsciiStrToLower(fields[3]) != "ok")
      return lines.Wrong("chunk ", chunk, " is not marked ok");
    if (!sums.emplace(chunk, *sum).second) return lines.Wrong("chunk ", chunk, " is there twice");

    const auto start = [&](uint64_t index) {
      return color::Position{index << (n - kChunkBits)}.ToKey();
    };
    const Span span = {start(chunk), start(chunk + 1)};
    visit({absl::StrCat("chunk ", chunk), totals.problem, planner, {span}, *sum, "", chunk});
    ++totals.claims;
    totals.sum += *sum;
    totals.weight += planner->Weigh(span);
    totals.coverage += planner->Weigh(span) / whole;
    ASSIGN_OR_RETURN(has_line, lines.Next());
  }
  if (sums.size() == 1 << kChunkBits) {
    totals.coverage = 1;
    totals.answer = Answer{totals.sum};
    totals.missing_parts = PartsOf(totals.problem);
    totals.missing_parts.erase(totals.missing_parts.begin());
  }
  return totals;
}

}  // namespace nqueens
