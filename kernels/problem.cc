#include "kernels/problem.h"

#include "absl/strings/str_cat.h"

namespace nqueens {

std::string_view NameOf(Method method) { return method == Method::kColor ? "color" : "search"; }

std::string Describe(const Problem& problem) {
  std::string text = absl::StrCat("N=", problem.n);
  if (problem.method != Method::kColor) text.append(" ").append(NameOf(problem.method));
  if (problem.chunk) absl::StrAppend(&text, " chunk ", *problem.chunk);
  if (problem.row_set) absl::StrAppend(&text, " row set ", absl::Hex(*problem.row_set));
  return text;
}

}  // namespace nqueens
