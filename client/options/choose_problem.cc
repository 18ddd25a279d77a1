#include <iostream>

#include "absl/strings/str_cat.h"
#include "client/boards/constraints.h"
#include "client/files.h"
#include "client/options/choices.h"
#include "kernels/methods.h"
#include "kernels/status_macros.h"

namespace nqueens {
namespace {

absl::Status RefuseClashes(const WhatOptions& what) {
  struct Flag {
    const char* name;
    bool is_given;
  };
  const Flag slice = {what.chunk ? "--chunk" : "--row-set", what.chunk || what.row_set};
  const Flag board = {!what.board_file.empty() ? "--board"
                      : what.queens.empty()    ? "--block"
                                               : "--queen",
                      !what.board_file.empty() || !what.queens.empty() || !what.blocks.empty()};
  const Flag unique = {"--unique", what.unique};
  const Flag by_column = {"--by-column", what.by_column};
  const Flag stacks = {"--3d", what.three_d};
  const Flag method = {"--method", !what.method.empty()};
  const char* const no_board = "a slice is a part of a sum, not a set of solutions";
  const char* const only_totals = "stacks are counted only in total, on a full board";
  for (const auto& [one, other, reason] :
       {std::tuple(slice, board, "slices are of a full board"),
        {slice, unique, no_board},
        {slice, by_column, no_board},
        {slice, stacks, "slices are of the flat board"},
        {stacks, board, only_totals},
        {stacks, unique, only_totals},
        {stacks, by_column, only_totals},
        {stacks, method, "stacks have a method of their own"},
        {unique, by_column, "a solution's images have their queens in different columns"}}) {
    if (!one.is_given || !other.is_given) continue;
    return absl::InvalidArgumentError(
        absl::StrCat(one.name, " and ", other.name, " cannot go together: ", reason));
  }
  if (what.unordered && !what.three_d) return absl::InvalidArgumentError("--unordered needs --3d");
  return absl::OkStatus();
}

absl::StatusOr<Constraints> ReadConstraints(const WhatOptions& what) {
  Constraints board = {what.n.value_or(0)};
  if (!what.board_file.empty()) {
    ASSIGN_OR_RETURN(const std::string bytes, ReadSmallFile(what.board_file));
    const absl::StatusOr<Constraints> parsed = ParseBoard(bytes);
    const std::string name = what.board_file == "-" ? "standard input" : what.board_file;
    if (!parsed.ok()) {
      return absl::InvalidArgumentError(absl::StrCat(name, ": ", parsed.status().message()));
    }
    if (what.n.value_or(parsed->n) != parsed->n) {
      return absl::InvalidArgumentError(absl::StrCat("N is ", board.n, ", but the board in ", name,
                                                     " is ", parsed->n, " wide; leave N out"));
    }
    board = *parsed;
  } else if (!what.n) {
    return absl::InvalidArgumentError("N is required, unless --board gives it");
  }
  for (const std::string& text : what.queens) {
    ASSIGN_OR_RETURN(board.queens.emplace_back(), ParseSquare(text, board.n));
  }
  for (const std::string& text : what.blocks) {
    ASSIGN_OR_RETURN(board.blocks.emplace_back(), ParseSquare(text, board.n));
  }
  return board;
}

absl::StatusOr<Method> ChooseMethod(const WhatOptions& what, const std::string& kernel,
                                    bool is_constrained) {
  if (!what.method.empty() && what.method != "color" && what.method != "search") {
    return absl::InvalidArgumentError(
        absl::StrCat("there is no method '", what.method, "'; choose color or search"));
  }
  const bool needs_search =
      what.method.empty() ? is_constrained || what.by_column : what.method == "search";
  const Method method = what.three_d   ? Method::kStack
                        : needs_search ? Method::kSearch
                                       : Method::kColor;
  if (kernel.empty()) return method;
  ASSIGN_OR_RETURN(const KernelEntry entry, KernelNamed(kernel));
  const Method implied = entry.method;
  if (implied == method || (implied == Method::kSearch && what.method.empty() && !what.three_d)) {
    return implied;
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the kernel ", kernel, " is of the ", std::string(NameOf(implied)),
                   " method, but this count needs ", std::string(NameOf(method))));
}

absl::StatusOr<Cut> ChooseCut(const Problem& problem, const std::string& name,
                              const std::string& kernel) {
  Cut named = Cut::kFamilies;
  for (const Cut cut : {Cut::kClusters, Cut::kTransposed})
    named = name == NameOf(cut) ? cut : named;
  if (!name.empty() && name != NameOf(named)) {
    return absl::InvalidArgumentError(
        absl::StrCat("there is no cut '", name, "'; choose families, clusters or transposed"));
  }
  if (!name.empty() && !HasCut(problem)) {
    return absl::InvalidArgumentError(
        absl::StrCat("--cut is for whole counts by the color method, not for ", Describe(problem)));
  }
  if (kernel.empty()) return name.empty() ? FastestCut(problem.n) : named;
  ASSIGN_OR_RETURN(const KernelEntry entry, KernelNamed(kernel));
  if (name.empty() && HasCut(problem)) return entry.cuts.front();
  if (entry.Counts(named)) return named;
  return absl::InvalidArgumentError(
      absl::StrCat("the kernel ", kernel, " counts only whole boards by the ",
                   std::string(NameOf(entry.cuts.front())), " cut; drop --kernel, or ",
                   name.empty() ? "the slice" : "--cut"));
}

}  // namespace

bool MayResume(const Options& options, const Problem& problem, const Problem& stored) {
  if (!AskTheSame(stored, problem)) return false;
  if (stored.cut == problem.cut || !options.what.cut.empty()) return stored.cut == problem.cut;
  const absl::StatusOr<KernelEntry> named = KernelNamed(options.how.kernel);
  return !named.ok() || named->Counts(stored.cut);
}

absl::StatusOr<Problem> ChooseProblem(const WhatOptions& what, const std::string& kernel) {
  RETURN_IF_ERROR(RefuseClashes(what));
  ASSIGN_OR_RETURN(const Constraints board, ReadConstraints(what));
  Problem problem = {board.n, Method::kColor, what.chunk, what.row_set, board.Blocked()};
  ASSIGN_OR_RETURN(problem.method, ChooseMethod(what, kernel, !problem.blocked.empty()));
  if (what.unique) problem.wanted = Wanted::kUnique;
  if (what.by_column) problem.wanted = Wanted::kByColumn;
  if (what.unordered) problem.wanted = Wanted::kUnordered;
  ASSIGN_OR_RETURN(const Cut cut, ChooseCut(problem, what.cut, kernel));
  problem = WithCut(problem, cut);
  RETURN_IF_ERROR(CheckProblem(problem));
  if (const std::string note = board.Contradiction(); !note.empty()) {
    std::cerr << "Note: " << note << " (row, column from 0), so there is no solution.\n";
  }
  return problem;
}

}  // namespace nqueens
