#include "kernels/constraints.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "kernels/board/board.h"

namespace nqueens {
namespace {

std::string Spelled(Square square) { return absl::StrCat(square.row, ",", square.column); }

// Queens that leave each other in peace, by the lines that they hold.
class Placed {
 public:
  explicit Placed(const Constraints& board) {
    holders_.reserve(4 * std::min<size_t>(board.n, board.queens.size()));
  }

  void Add(Square queen) {
    for (const int line : LinesThrough(queen)) holders_[line] = queen;
  }

  // One that attacks the square, or stands on it.
  std::optional<Square> AttackerOf(Square square) const {
    for (const int line : LinesThrough(square)) {
      if (const auto found = holders_.find(line); found != holders_.end()) return found->second;
    }
    return std::nullopt;
  }

 private:
  static std::array<int, 4> LinesThrough(Square square) {
    const auto [row, column] = square;
    return {4 * row, 4 * column + 1, 4 * (row + column) + 2, 4 * (row - column) + 3};
  }

  absl::flat_hash_map<int, Square> holders_;
};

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
  Placed placed(*this);
  for (const Square queen : queens) placed.Add(queen);
  for (const int row : problem.row_places) {
    ColumnSet& blocked = problem.blocked.emplace_back();
    for (int index = 0; index < problem.n; ++index) {
      const Square square = {row, problem.column_places[index]};
      if (is_hopeless || std::ranges::binary_search(sorted, square) || placed.AttackerOf(square))
        blocked |= OnlyColumn(index);
    }
  }
  return problem;
}

std::string Constraints::Contradiction() const {
  std::vector<Square> sorted = blocks;
  std::ranges::sort(sorted);
  Placed placed(*this);
  for (const Square queen : queens) {
    if (std::ranges::binary_search(sorted, queen)) {
      return absl::StrCat("the queen at ", Spelled(queen), " stands on a forbidden square");
    }
    if (const std::optional<Square> other = placed.AttackerOf(queen); other && other != queen) {
      return absl::StrCat("the queens at ", Spelled(*other), " and ", Spelled(queen),
                          " attack each other");
    }
    placed.Add(queen);
  }
  return "";
}

bool Constraints::IsSolved() const {
  if (n <= 0 || std::ssize(queens) < n || !Contradiction().empty()) return false;
  std::vector<bool> has_queen(n);
  for (const Square queen : queens) has_queen[queen.row] = true;
  return std::ranges::count(has_queen, true) == n;
}

absl::StatusOr<Problem> Constraints::AsProblem() const {
  if (n < 0 || n > kMaxCompletionSize) {
    return absl::InvalidArgumentError(
        absl::StrCat("N must be from 0 to ", kMaxCompletionSize, ", not ", n));
  }
  for (const std::vector<Square>* squares : {&queens, &blocks}) {
    for (const Square square : *squares) {
      if (std::min(square.row, square.column) < 0 || std::max(square.row, square.column) >= n)
        return absl::InvalidArgumentError(
            absl::StrCat("the square ", Spelled(square), " is off the board"));
    }
  }
  if (n > kMaxConstrainedSize && !(queens.empty() && blocks.empty())) return AsCompletion();
  return Problem{.n = n, .blocked = Blocked()};
}

}  // namespace nqueens
