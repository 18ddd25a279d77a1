#include <unistd.h>

#include <iostream>

#include "absl/strings/str_cat.h"
#include "client/boards/board_file.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "disk/input.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/choice.h"

namespace nqueens {
namespace {

absl::Status RefuseClashes(const WhatOptions& what) {
  struct Flag {
    const char* name;
    bool is_given;
  };
  const Flag excerpt = {what.chunk     ? "--chunk"
                        : what.row_set ? "--row-set"
                                       : "--white-rows",
                        what.chunk || what.row_set || what.white_rows};
  const Flag board = {!what.board_file.empty() ? "--board"
                      : what.queens.empty()    ? "--block"
                                               : "--queen",
                      !what.board_file.empty() || !what.queens.empty() || !what.blocks.empty()};
  const Flag unique = {"--unique", what.unique};
  const Flag by_column = {what.by_square ? "--by-square" : "--by-column",
                          what.by_column || what.by_square};
  const Flag stacks = {"--3d", what.three_d};
  const Flag method = {"--method", what.method.has_value()};
  const Flag turn = {"--fixed-by", what.fixed_by.has_value()};
  const Flag range = {"a range of sizes", what.last_n.has_value()};
  const Flag file = {"--board", !what.board_file.empty()};
  const char* const own_search = "those solutions have a search of their own";
  const char* const no_board = "an excerpt is a part of a sum, not a set of solutions";
  const char* const only_totals = "stacks are counted only in total, on a full board";
  for (const auto& [one, other, reason] :
       {std::tuple(excerpt, board, "excerpts are of a full board"),
        {range, file, "the file gives the sizes"},
        {turn, excerpt, own_search},
        {turn, stacks, own_search},
        {turn, method, own_search},
        {turn, unique, own_search},
        {turn, by_column, own_search},
        {excerpt, unique, no_board},
        {excerpt, by_column, no_board},
        {excerpt, stacks, "excerpts are of the flat board"},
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

absl::StatusOr<std::vector<Constraints>> ReadBoardFile(const WhatOptions& what) {
  ASSIGN_OR_RETURN(std::string text, ReadSmallFile(what.board_file, kMostBoardBytes));
  absl::StatusOr<std::vector<Constraints>> file =
      ParseBoards(std::move(text), {what.n, what.symbols, what.layout, what.origin});
  const std::string name = Printable(what.board_file == "-" ? "standard input" : what.board_file);
  if (!file.ok())
    return absl::InvalidArgumentError(absl::StrCat(name, ": ", file.status().message()));
  for (const Constraints& board : *file) {
    if (what.n.value_or(board.n) == board.n) continue;
    return absl::InvalidArgumentError(absl::StrCat("N is ", *what.n, ", but the board in ", name,
                                                   " is ", board.n, " wide; leave N out"));
  }
  if (const Constraints& first = file->front(); isatty(STDERR_FILENO) != 0) {
    std::cerr << "Read " << name << " as "
              << (file->size() > 1 ? absl::StrCat(file->size(), " boards, the first ") : "")
              << first.n << " by " << first.n << "; queens: " << first.queens.size()
              << "; blocked squares: " << first.blocks.size() << ".\n";
  }
  return file;
}

absl::StatusOr<std::vector<Constraints>> ReadBoards(const WhatOptions& what) {
  std::vector<Constraints> boards;
  if (!what.board_file.empty()) {
    ASSIGN_OR_RETURN(boards, ReadBoardFile(what));
  } else if (what.n) {
    for (int n = *what.n; n <= what.last_n.value_or(*what.n); ++n) boards.push_back({n});
  } else {
    return absl::InvalidArgumentError("N is required, unless --board gives it");
  }
  for (Constraints& board : boards) {
    for (const std::string& text : what.queens) {
      ASSIGN_OR_RETURN(board.queens.emplace_back(), ParseSquare(text, board.n));
    }
    for (const std::string& text : what.blocks) {
      ASSIGN_OR_RETURN(board.blocks.emplace_back(), ParseSquare(text, board.n));
    }
  }
  return boards;
}

absl::StatusOr<Wishes> WishesOf(const WhatOptions& what, const std::string& kernel) {
  Wishes wishes = {what.method, what.cut};
  if (!kernel.empty()) {
    ASSIGN_OR_RETURN(wishes.kernel, KernelNamed(kernel));
  }
  return wishes;
}

absl::StatusOr<Problem> ProblemFor(const Constraints& board, const WhatOptions& what,
                                   const Wishes& wishes) {
  const bool is_wide =
      board.n > kMaxConstrainedSize && !(board.queens.empty() && board.blocks.empty());
  if (is_wide && (what.unique || what.by_column || what.by_square || what.fixed_by || what.cut ||
                  what.method == Method::kColor ||
                  (wishes.kernel && wishes.kernel->method != Method::kCompletion))) {
    return absl::InvalidArgumentError(
        "a board over 64 wide is counted only in total, by the kernel completion or "
        "plain-completion");
  }
  ASSIGN_OR_RETURN(Problem problem, board.AsProblem());
  problem.chunk = what.chunk;
  problem.row_set = what.row_set;
  problem.white_rows = what.white_rows;
  if (what.three_d) problem.method = Method::kStack;
  if (!what.first_square.empty()) {
    ASSIGN_OR_RETURN(const Square square, ParseSquare(what.first_square, board.n));
    problem.first_square = square.row * board.n + square.column;
  }
  if (what.fixed_by && wishes.kernel)
    return absl::InvalidArgumentError("--fixed-by takes no --kernel");
  problem.method = what.fixed_by.value_or(problem.method);
  if (what.unique) problem.wanted = Wanted::kUnique;
  if (what.by_column) problem.wanted = Wanted::kByColumn;
  if (what.by_square) problem.wanted = Wanted::kBySquare;
  if (what.unordered) problem.wanted = Wanted::kUnordered;
  return Decide(std::move(problem), wishes);
}

}  // namespace

Problem SuitedTo(const std::vector<Device>& devices, const Options& options, Problem problem) {
  return SuitedTo(devices, WishesOf(options.what, options.how.kernel).value_or(Wishes()),
                  std::move(problem));
}

bool MayResume(const Options& options, Problem problem, const Problem& stored) {
  // A constrained board's method may have been chosen to suit another machine.
  if (!options.what.method && options.how.kernel.empty() &&
      (!problem.blocked.empty() || PlacesQueens(problem.wanted)) &&
      std::max(problem.method, stored.method) <= Method::kSearch) {
    problem.method = stored.method;
  }
  if (!AskTheSame(stored, problem)) return false;
  if (stored.cut == problem.cut || options.what.cut) return stored.cut == problem.cut;
  const absl::StatusOr<KernelEntry> named = KernelNamed(options.how.kernel);
  return !named.ok() || named->Counts(stored.cut);
}

absl::StatusOr<Questions> Questions::Choose(const WhatOptions& what, const std::string& kernel) {
  RETURN_IF_ERROR(RefuseClashes(what));
  ASSIGN_OR_RETURN(Wishes wishes, WishesOf(what, kernel));
  Questions questions(what, std::move(wishes));
  ASSIGN_OR_RETURN(questions.boards_, ReadBoards(what));
  for (const Constraints& board : questions.boards_) {
    RETURN_IF_ERROR(ProblemFor(board, what, questions.wishes_).status());
    if (const std::string note = board.Contradiction(); !note.empty())
      std::cerr << "Note: " + note + " (row, column from 0), so there is no solution.\n";
  }
  return questions;
}

Problem Questions::ProblemOf(const Constraints& board) const {
  return ProblemFor(board, *what_, wishes_).value();
}

absl::StatusOr<Problem> ChooseProblem(const WhatOptions& what, const std::string& kernel) {
  ASSIGN_OR_RETURN(const Questions questions, Questions::Choose(what, kernel));
  if (questions.size() == 1) return questions.ProblemOf(questions.boards().front());
  return absl::InvalidArgumentError(absl::StrCat("this takes one board, not ", questions.size()));
}

}  // namespace nqueens
