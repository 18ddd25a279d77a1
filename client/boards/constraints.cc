#include "client/boards/constraints.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/options/numbers.h"

namespace nqueens {
namespace {

std::string Spelled(Square square) { return absl::StrCat(square.row, ",", square.column); }

}  // namespace

std::vector<ColumnSet> Constraints::Blocked() const {
  std::vector<ColumnSet> rows(queens.empty() && blocks.empty() ? 0 : n);
  for (const Square queen : queens) rows[queen.row] |= AllColumns(n) ^ OnlyColumn(queen.column);
  for (const Square block : blocks) rows[block.row] |= OnlyColumn(block.column);
  return rows;
}

absl::StatusOr<Problem> Constraints::AsCompletion() const {
  Problem problem = {.method = Method::kCompletion, .width = n};
  const auto without = [&](int Square::*line) {
    std::vector<int> places(n);
    std::iota(places.begin(), places.end(), 0);
    for (const Square queen : queens) places[queen.*line] = -1;
    std::erase(places, -1);
    return places;
  };
  // One row that has no square stands for any board that has no solution.
  const bool is_hopeless = !Contradiction().empty();
  problem.row_places = is_hopeless ? std::vector{0} : without(&Square::row);
  problem.column_places = is_hopeless ? std::vector{0} : without(&Square::column);
  problem.n = static_cast<int>(problem.row_places.size());
  if (problem.n > kMaxConstrainedSize) {
    return absl::InvalidArgumentError(absl::StrCat(
        "a board over ", kMaxConstrainedSize,
        " wide may have at most that many rows without a queen, but this one has ", problem.n));
  }
  std::vector<Square> sorted = blocks;
  std::ranges::sort(sorted);
  for (const int row : problem.row_places) {
    ColumnSet& blocked = problem.blocked.emplace_back();
    for (int index = 0; index < problem.n; ++index) {
      const Square square = {row, problem.column_places[index]};
      const auto attacks = [&](Square queen) { return AttackEachOther(queen, square); };
      if (is_hopeless || std::ranges::binary_search(sorted, square) ||
          std::ranges::any_of(queens, attacks))
        blocked |= OnlyColumn(index);
    }
  }
  return problem;
}

std::string Constraints::Contradiction() const {
  std::vector<Square> sorted = blocks;
  std::ranges::sort(sorted);
  std::vector<Square> placed;
  for (const Square queen : queens) {
    if (std::ranges::count(placed, queen) != 0) continue;
    if (std::ranges::binary_search(sorted, queen)) {
      return absl::StrCat("the queen at ", Spelled(queen), " stands on a forbidden square");
    }
    for (const Square other : placed) {
      if (!AttackEachOther(other, queen)) continue;
      return absl::StrCat("the queens at ", Spelled(other), " and ", Spelled(queen),
                          " attack each other");
    }
    placed.push_back(queen);
  }
  return "";
}

absl::StatusOr<Square> ParseSquare(const std::string& text, int n) {
  const std::vector<std::string> halves = absl::StrSplit(text, ',');
  const auto number = [](absl::string_view digits) {
    return ParseInteger(std::string(absl::StripAsciiWhitespace(digits)), -9999, 9999);
  };
  const bool is_chess = halves.size() == 1 && !text.empty() && absl::ascii_isalpha(text[0]);
  const absl::StatusOr<int64_t> first = number(is_chess ? text.substr(1) : halves.front());
  const absl::StatusOr<int64_t> second =
      is_chess ? absl::ascii_tolower(text[0]) - 'a' : number(halves.back());
  if ((!is_chess && halves.size() != 2) || !first.ok() || !second.ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat("'", text, "' is not a square; write ROW,COLUMN from 0, or as in chess: b4"));
  }
  const Square square = {static_cast<int>(is_chess ? n - *first : *first),
                         static_cast<int>(*second)};
  if (std::min(square.row, square.column) >= 0 && std::max(square.row, square.column) < n) {
    return square;
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the square ", text, " is off the ", n, " by ", n, " board",
                   is_chess ? "" : "; rows and columns count from 0"));
}

}  // namespace nqueens
