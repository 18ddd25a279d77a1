#include "kernels/problem.h"

#include <array>

#include "absl/strings/str_cat.h"

namespace nqueens {

bool CountsFamilies(const Problem& problem) {
  return problem.method == Method::kColor && !problem.chunk && !problem.row_set &&
         !problem.has_plain_terms;
}

bool AskTheSame(Problem first, const Problem& second) {
  first.has_plain_terms = second.has_plain_terms;
  return first == second;
}

std::string_view NameOf(Method method) {
  constexpr std::array kNames = {"color", "search", "half-turn", "quarter-turn", "3d"};
  return kNames.at(static_cast<size_t>(method));
}

std::string Describe(const Problem& problem) {
  std::string text = absl::StrCat("N=", problem.n);
  if (problem.method != Method::kColor) text.append(" ").append(NameOf(problem.method));
  if (problem.chunk) absl::StrAppend(&text, " chunk ", *problem.chunk);
  if (problem.row_set) absl::StrAppend(&text, " row set ", absl::Hex(*problem.row_set));
  if (!problem.blocked.empty()) text += " constrained";
  constexpr std::array kWanted = {"", " unique", " by column", " unordered"};
  return text + kWanted.at(static_cast<size_t>(problem.wanted));
}

}  // namespace nqueens
