#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <iostream>
#include <thread>

#include "absl/strings/str_cat.h"
#include "client/boards/board_file.h"
#include "client/commands/commands.h"
#include "client/options/choices.h"
#include "client/output/drawing.h"
#include "kernels/base/status_macros.h"
#include "kernels/solutions.h"
#include "ledger/pool.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

struct Question {
  const Constraints& board;
  Problem problem;
};

// Counts what it prints against the limit.
class Printer {
 public:
  Printer(std::optional<int64_t> limit, bool parts_with_blank_lines)
      : limit_(limit.value_or(INT64_MAX)), separator_(parts_with_blank_lines ? "\n" : "") {}

  int64_t printed() const { return printed_; }
  bool wants_more() const { return printed_ < limit_ && std::cout.good(); }

  bool Print(const std::string& text) {
    std::cout << (printed_++ == 0 ? "" : separator_) << text;
    return wants_more();
  }

 private:
  int64_t limit_;
  const char* separator_;
  int64_t printed_ = 0;
};

// The next solution may be long in coming. Meanwhile this flushes those before it, and ends the
// process quietly if their reader has gone.
std::jthread TendOutput() {
  struct sigaction quit = {};
  quit.sa_handler = [](int /*signal*/) { _exit(EXIT_SUCCESS); };
  sigaction(SIGPIPE, &quit, nullptr);
  return std::jthread([](const std::stop_token& stop) {
    for (pollfd output = {STDOUT_FILENO, 0, 0}; !stop.stop_requested();) {
      if (poll(&output, 1, 20) > 0 && (output.revents & POLLERR) != 0) _exit(EXIT_SUCCESS);
      std::fflush(stdout);
    }
  });
}

// Puts the queens of a completion back among those that were given.
absl::Status Visit(const Question& question, const SolutionVisitor& visit) {
  const Problem& problem = question.problem;
  if (problem.width == 0) return VisitSolutions(problem, visit);
  Solution whole(problem.width);
  for (const Square queen : question.board.queens) whole[queen.row] = queen.column;
  return VisitSolutions(problem, [&](const Solution& columns) {
    for (int i = 0; i < problem.n; ++i)
      whole[problem.row_places[i]] = problem.column_places[columns[i]];
    return visit(whole);
  });
}

std::span<const ColumnSet> DrawnBlocks(const Problem& problem) {
  return problem.width == 0 ? problem.blocked : std::span<const ColumnSet>();
}

// Such a board cannot be counted, but has solutions to list.
bool IsWideAndEmpty(const WhatOptions& what) {
  return what.n > kMaxBoardSize && !what.last_n && !what.three_d && !what.unordered &&
         what.board_file.empty() && what.queens.empty() && what.blocks.empty();
}

absl::Status PrintSvg(const Question& question, const Options& options, Printer& printer) {
  constexpr int64_t kMostMeasured = 1000;
  const int64_t limit = options.limit.value_or(INT64_MAX);
  int64_t boards = 0;
  if (limit > 0) {
    RETURN_IF_ERROR(Visit(
        question, [&](const Solution&) { return ++boards < std::min(limit, kMostMeasured + 1); }));
  }
  std::cout << SvgHead(question.board.n,
                       boards <= kMostMeasured ? std::optional(boards) : std::nullopt,
                       DrawnBlocks(question.problem));
  if (boards > 0) {
    RETURN_IF_ERROR(Visit(question, [&](const Solution& solution) {
      return printer.Print(SvgBoard(solution, printer.printed()));
    }));
  }
  std::cout << kSvgTail;
  return absl::OkStatus();
}

// Where the ledgers of --from have stacks. It gives the problem their first square.
absl::StatusOr<std::optional<Subtotals>> ReadFinds(const Options& options, Problem& problem) {
  if (options.from.empty()) return std::nullopt;
  Pool pool({});
  RETURN_IF_ERROR(pool.AddAll(options.from));
  ASSIGN_OR_RETURN(const Problem counted, pool.OnlyProblem());
  if (counted.method != problem.method || counted.n != problem.n)
    return absl::InvalidArgumentError("the ledgers of --from are of " + Describe(counted));
  problem.first_square = counted.first_square;
  ASSIGN_OR_RETURN(const Selection selection, pool.Select(counted));
  Subtotals finds;
  RETURN_IF_ERROR(pool.ForEach(selection, [&](const v1::Result& result) -> absl::Status {
    ASSIGN_OR_RETURN(
        const Subtotals some,
        FromMessage(result.subtotals(), Count::Parse(result.run().count()).value_or(Count())));
    AddTo(finds, some);
    return absl::OkStatus();
  }));
  if (problem.n > 1 && SumOf(finds) != selection.sums.front())
    return absl::InvalidArgumentError(
        "the ledgers of earlier releases do not say where their stacks are; drop --from");
  if (!selection.is_whole()) std::cerr << "These ledgers are PARTIAL, and so is the list.\n";
  return std::optional(finds);
}

absl::Status PrintOrbits(Problem problem, const Options& options, Printer& printer) {
  ASSIGN_OR_RETURN(const std::optional<Subtotals> finds, ReadFinds(options, problem));
  Count listed;
  RETURN_IF_ERROR(VisitStackOrbits(problem, finds ? &*finds : nullptr,
                                   [&](std::span<const Solution> stack, int orbit_size) {
                                     std::string line;
                                     for (const Solution& layer : stack) {
                                       if (!line.empty()) line += ' ';
                                       for (const int column : layer)
                                         absl::StrAppend(&line, absl::Hex(column));
                                     }
                                     listed += Count(orbit_size);
                                     return printer.Print(line + "\n");
                                   }));
  if (!finds || !printer.wants_more() || listed.ToDouble() >= SumOf(*finds).ToDouble())
    return absl::OkStatus();
  return absl::DataLossError(absl::StrCat("the ledgers are WRONG: they claim ",
                                          SumOf(*finds).ToString(), " stacks where there are ",
                                          listed.ToString()));
}

}  // namespace

absl::Status RunSolutions(const Options& options) {
  const std::string& format = options.format;
  if (options.what.three_d && (format == "fen" || format == "svg")) {
    return absl::InvalidArgumentError(absl::StrCat(
        "--3d and --format ", format, " cannot go together: it shows only flat boards"));
  }
  if (format == "orbits" ? !options.what.three_d : !options.from.empty())
    return absl::InvalidArgumentError("--format orbits needs --3d, and --from needs both");
  std::optional<Questions> questions;
  if (!IsWideAndEmpty(options.what)) {
    ASSIGN_OR_RETURN(questions, Questions::Choose(options.what));
  } else if (options.what.unique) {
    return absl::InvalidArgumentError("--unique takes an empty board of up to 32");
  }
  const std::vector<Constraints> wide = {{options.what.n.value_or(0)}};
  const std::vector<Constraints>& boards = questions ? questions->boards() : wide;
  if (format == "svg" && boards.size() > 1)
    return absl::InvalidArgumentError("--format svg takes one board");
  const auto is_huge = [](const Constraints& board) { return board.n > kLargestDrawn; };
  if ((format == "board" || format == "svg") && std::ranges::any_of(boards, is_huge)) {
    return absl::InvalidArgumentError(absl::StrCat("--format ", format, " draws boards of up to ",
                                                   kLargestDrawn, "; use columns or fen"));
  }
  const std::jthread tender = TendOutput();
  Printer printer(options.limit, format == "board" || (options.what.three_d && format != "orbits"));
  for (const Constraints& board : boards) {
    const Question question = {board, questions ? questions->ProblemOf(board) : Problem{board.n}};
    if (format == "svg") {
      RETURN_IF_ERROR(PrintSvg(question, options, printer));
    } else if (printer.wants_more() && format == "orbits") {
      RETURN_IF_ERROR(PrintOrbits(question.problem, options, printer));
    } else if (printer.wants_more() && options.what.three_d) {
      RETURN_IF_ERROR(VisitStacks(question.problem, [&](std::span<const Solution> stack) {
        std::string matrix;
        for (const Solution& layer : stack) matrix += AsColumns(layer);
        return printer.Print(format == "board" ? AsLayerGrid(stack) : matrix);
      }));
    } else if (printer.wants_more()) {
      RETURN_IF_ERROR(Visit(question, [&](const Solution& solution) {
        return printer.Print(format == "board" ? AsGrid(solution, DrawnBlocks(question.problem))
                             : format == "fen" ? AsFen(solution)
                                               : AsColumns(solution));
      }));
    }
  }
  return absl::OkStatus();
}

}  // namespace nqueens
