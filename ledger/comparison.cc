#include "ledger/comparison.h"

#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "kernels/base/status_macros.h"
#include "kernels/methods.h"
#include "kernels/runtime/sections.h"
#include "ledger/origin.h"
#include "ledger/recount.h"

namespace nqueens {
namespace {

absl::Status CheckComparable(const TwoCounts& counts) {
  const Problem& first = counts[0].totals.problem;
  const Problem& second = counts[1].totals.problem;
  const auto question = [](const Problem& problem) {
    Problem plain = WithCut(problem, Cut::kFamilies);
    plain.method = std::max(plain.method, Method::kSearch);
    plain.first_square = 0;
    return plain;
  };
  if (question(first) != question(second)) {
    return absl::FailedPreconditionError(
        absl::StrCat("they count different things: ", Describe(first), " and ", Describe(second)));
  }
  if (first.method == second.method && first.cut == second.cut &&
      first.has_plain_terms == second.has_plain_terms &&
      first.first_square == second.first_square) {
    return absl::FailedPreconditionError(
        "both are of the same cut, and so could share a mistake; count with another --cut, such as "
        "transposed or frames-second, or in 3D with another --first-square");
  }
  for (const auto& [path, totals] : counts) {
    if (!totals.answer) return absl::FailedPreconditionError(path + " is not a whole count");
  }
  if (counts[0].totals.fingerprint == counts[1].totals.fingerprint &&
      first.method == second.method) {
    return absl::FailedPreconditionError(absl::StrCat(
        counts[1].path, " is no second count: it has the very results of ", counts[0].path));
  }
  return absl::OkStatus();
}

std::vector<Section> Differences(Subtotals first, Subtotals second) {
  for (const auto& [section, count] : second) first.try_emplace(section);
  std::vector<Section> sections;
  for (const auto& [section, count] : first) {
    if (count != second[section]) sections.push_back(section);
  }
  return sections;
}

absl::StatusOr<double> ShareOfWork(const TwoCounts& counts, Section section) {
  Weight narrow = 0;
  for (const auto& [path, totals] : counts) {
    ASSIGN_OR_RETURN(const auto planner, MakePlanner(PartsOf(totals.problem).front()));
    narrow += WeighAll(*planner, planner->Narrow({planner->Whole()}, section));
  }
  return narrow / (counts[0].totals.weight + counts[1].totals.weight);
}

// One wrong result can upset many sections. Once it is found and corrected, they agree again.
class Search {
 public:
  Search(const TwoCounts& counts, const Recounter& recounter)
      : counts_(counts),
        recounter_(recounter),
        sums_{*counts[0].totals.subtotals, *counts[1].totals.subtotals} {}

  absl::StatusOr<std::string> Run() {
    for (const Section section : Differences(sums_[0], sums_[1])) {
      for (const size_t side : {0, 1}) RETURN_IF_ERROR(RecountSection(section, side));
    }
    if (findings_.empty())
      return "a recount here finds no result wrong, so the fault is in the program; please report "
             "it";
    return absl::StrJoin(findings_, "; ") + "; " + remedy_;
  }

 private:
  absl::Status RecountSection(Section section, size_t side) {
    const auto agrees = [&] { return sums_[0][section] == sums_[1][section]; };
    if (agrees()) return absl::OkStatus();
    absl::Status status;
    RETURN_IF_ERROR(AddUpFile(counts_[side].path, {}, [&](const Claim& claim) {
                      if (!status.ok() || agrees() || !HasUnits(claim.problem.cut) ||
                          corrected_.contains({side, claim.id}))
                        return;
                      const Piece piece = {claim, section};
                      if (piece.Claimed() == Count() && piece.Work().empty()) return;
                      status = Verify({&piece, 1}, counts_[side], recounter_);
                      if (absl::IsDataLoss(status)) status = Correct(claim, side);
                    }).status());
    return status;
  }

  absl::Status Correct(const Claim& claim, size_t side) {
    ASSIGN_OR_RETURN(const LocalTake take, Recount(claim, recounter_));
    const Progress& truth = take.progress;
    AddTo(sums_[side], truth.subtotals);
    for (const auto& [section, count] : claim.subtotals) sums_[side][section] -= count;
    corrected_.emplace(side, claim.id);
    findings_.push_back(absl::StrCat(claim.name, " of ", counts_[side].path, ", ",
                                     OriginOf(*claim.result),
                                     ", is WRONG: ", FaultIn({claim}, truth)));
    remedy_ = RemedyFor(claim, counts_[side]);
    return absl::OkStatus();
  }

  const TwoCounts& counts_;
  const Recounter& recounter_;
  std::array<Subtotals, 2> sums_;
  std::set<std::pair<size_t, int64_t>> corrected_;
  std::vector<std::string> findings_;
  std::string remedy_;
};

absl::StatusOr<std::string> Advice(const TwoCounts& counts, const std::vector<Section>& sections,
                                   const Recounter* recounter) {
  if (sections.empty())
    return "their subtotals cannot say where: only clusters and transposed have matching ones, and "
           "frames and frames-second";
  if (recounter != nullptr) return Search(counts, *recounter).Run();
  ASSIGN_OR_RETURN(const double share, ShareOfWork(counts, sections.front()));
  return absl::StrFormat(
      "a wrong result lies in section %d, which is %.2g%% of the work; `nqueens audit %s %s "
      "--recount` counts just that again, and names it",
      sections.front(), 100 * share, counts[0].path, counts[1].path);
}

bool HaveSameSections(const Problem& first, const Problem& second) {
  return FirstCountOf(first.cut) == FirstCountOf(second.cut) &&
         first.outer_lines == second.outer_lines;
}

// The least number of white queens for which they differ.
absl::StatusOr<std::optional<int>> DifferenceByColor(const TwoCounts& counts) {
  std::array<std::map<int, Count>, 2> solutions;
  for (const size_t side : {0, 1}) {
    const auto& [path, totals] = counts[side];
    const auto by_color =
        SolutionsByWhiteQueens(totals.problem, totals.subtotals.value_or(Subtotals()));
    if (!by_color.ok())
      return absl::DataLossError(absl::StrCat(path, ": ", by_color.status().message()));
    solutions[side] = *by_color;
  }
  for (int queens = 0; queens <= counts[0].totals.problem.n; ++queens) {
    if (solutions[0][queens] != solutions[1][queens]) return queens;
  }
  return std::nullopt;
}

}  // namespace

absl::StatusOr<Agreement> Compare(const TwoCounts& counts, const Recounter* recounter) {
  RETURN_IF_ERROR(CheckComparable(counts));
  const Totals& first = counts[0].totals;
  const Totals& second = counts[1].totals;
  Agreement agreement = Agreement::kInAll;
  std::vector<Section> sections;
  std::optional<int> queens;
  if (first.subtotals && second.subtotals && HaveSameSections(first.problem, second.problem)) {
    agreement = Agreement::kBySection;
    sections = Differences(*first.subtotals, *second.subtotals);
  } else if (first.subtotals && second.subtotals) {
    agreement = Agreement::kByColor;
    ASSIGN_OR_RETURN(queens, DifferenceByColor(counts));
  }
  if (sections.empty() && !queens && first.sum == second.sum &&
      first.answer->by_column == second.answer->by_column &&
      first.answer->by_square == second.answer->by_square)
    return agreement;
  ASSIGN_OR_RETURN(const std::string advice, Advice(counts, sections, recounter));
  const std::string difference =
      first.sum != second.sum
          ? absl::StrCat("the counts DIFFER (", first.sum.ToString(), " and ",
                         second.sum.ToString(), ")")
          : absl::StrCat("both add up to ", first.sum.ToString(), ", but their ",
                         sections.empty() && !queens ? "counts by column or square" : "subtotals",
                         " DIFFER");
  return absl::DataLossError(absl::StrCat(
      difference, queens ? absl::StrCat(" in the solutions with ", *queens, " white queens") : "",
      ": ", advice));
}

}  // namespace nqueens
