#include "kernels/problem.h"

#include <array>
#include <climits>
#include <utility>

#include "absl/strings/str_cat.h"

namespace nqueens {

bool IsExcerpt(const Problem& problem) {
  return problem.chunk || problem.row_set || problem.white_rows;
}

bool HasCut(const Problem& problem) {
  return problem.method == Method::kColor && !IsExcerpt(problem) && !IsConstrainedColor(problem);
}

bool IsConstrainedColor(const Problem& problem) {
  return problem.method == Method::kColor &&
         (!problem.blocked.empty() || PlacesQueens(problem.wanted));
}

bool CountsFamilies(const Problem& problem) {
  return problem.has_free_families ||
         (HasCut(problem) && problem.cut == Cut::kFamilies && !problem.has_plain_terms);
}

// On smaller boards a group has too few placements to fill the words of the stems kernel.
Cut FastestCut(int n) {
  const int least = CanCut(n, Cut::kFrames) ? 22 : 24;
  return n >= least ? FastestCutWithUnits(n) : Cut::kFamilies;
}

Cut FastestCutWithUnits(int n) {
  constexpr int kLeastForFrames = 22;
  return n >= kLeastForFrames && CanCut(n, Cut::kFrames) ? Cut::kFrames : Cut::kClusters;
}

// More outer lines share stems more widely, but leave fewer central ones to tell transposes apart.
Problem WithCut(Problem problem, Cut cut) {
  if (!HasCut(problem)) return problem;
  problem.has_plain_terms = false;
  problem.cut = cut;
  // From each board on, so many.
  constexpr std::pair<int, int> kOuterLines[] = {{INT_MIN, 4}, {16, 6}, {20, 8}};
  for (const auto& [least, lines] : kOuterLines) {
    if (problem.n >= least) problem.outer_lines = FirstCountOf(cut) == Cut::kClusters ? lines : 0;
  }
  return problem;
}

bool AskTheSame(Problem first, const Problem& second) {
  return WithCut(std::move(first), Cut::kFamilies) == WithCut(second, Cut::kFamilies);
}

std::string_view NameOf(Method method) {
  constexpr std::array kNames = {"color",        "search", "half-turn",
                                 "quarter-turn", "3d",     "completion"};
  return kNames.at(static_cast<size_t>(method));
}

std::string_view NameOf(Cut cut) {
  constexpr std::array kNames = {"families", "clusters", "transposed", "frames", "frames-second"};
  return kNames.at(static_cast<size_t>(cut));
}

std::string Describe(const Problem& problem) {
  if (problem.width > 0)
    return absl::StrCat("N=", problem.width, " with ", problem.n, " rows open");
  std::string text = absl::StrCat("N=", problem.n);
  if (problem.method != Method::kColor) text.append(" ").append(NameOf(problem.method));
  if (problem.chunk) absl::StrAppend(&text, " chunk ", *problem.chunk);
  if (problem.row_set) absl::StrAppend(&text, " row set ", absl::Hex(*problem.row_set));
  if (problem.white_rows) absl::StrAppend(&text, " white rows ", absl::Hex(*problem.white_rows));
  if (problem.first_square != 0)
    absl::StrAppend(&text, " from ", problem.first_square / problem.n, ",",
                    problem.first_square % problem.n);
  if (!problem.blocked.empty()) text += " constrained";
  constexpr std::array kWanted = {"", " unique", " by column", " unordered", " by square"};
  return text + kWanted.at(static_cast<size_t>(problem.wanted));
}

std::string DescribeWithCut(const Problem& problem) {
  return Describe(problem) + (HasCut(problem) ? " by " + std::string(NameOf(problem.cut)) : "");
}

}  // namespace nqueens
