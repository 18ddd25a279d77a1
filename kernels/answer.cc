#include "kernels/answer.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "kernels/board/board.h"
#include "kernels/board/published.h"

namespace nqueens {
namespace {

bool IsFullCount(const Problem& problem) {
  return problem.method <= Method::kSearch && !IsExcerpt(problem) && problem.blocked.empty();
}

// With a mirror, the right half of the first row repeats the left.
int ColumnParts(const Problem& problem) {
  if (problem.wanted != Wanted::kByColumn) return 0;
  return Board(problem).Has({Symmetry::kMirror}) ? (problem.n + 1) / 2 : problem.n;
}

std::vector<Count> ByColumn(const Problem& problem, std::span<const Count> sums) {
  std::vector<Count> counts;
  const int parts = ColumnParts(problem);
  for (int column = 0; parts > 0 && column < problem.n; ++column) {
    counts.push_back(sums[column < parts ? column : problem.n - 1 - column]);
  }
  return counts;
}

// The first of each orbit of open squares. Each has a part, after that of the whole count.
std::vector<Square> SquareParts(const Problem& problem) {
  std::vector<Square> squares;
  if (problem.wanted != Wanted::kBySquare) return squares;
  const Board board(problem);
  const std::vector<Symmetry> symmetries = board.Symmetries();
  for (int index = 0; index < problem.n * problem.n; ++index) {
    const Square square = {index / problem.n, index % problem.n};
    const auto is_no_earlier = [&](Symmetry symmetry) {
      const Square image = symmetry.Apply(square, problem.n);
      return image.row * problem.n + image.column >= index;
    };
    if (board.IsOpen(square) && std::ranges::all_of(symmetries, is_no_earlier))
      squares.push_back(square);
  }
  return squares;
}

// DataLoss unless each row and each column adds up to the whole count.
absl::StatusOr<std::vector<Count>> BySquare(const Problem& problem, std::span<const Count> sums) {
  const int n = problem.wanted == Wanted::kBySquare ? problem.n : 0;
  std::vector<Count> counts(n * n);
  if (n == 0) return counts;
  const std::vector<Symmetry> symmetries = Board(problem).Symmetries();
  for (size_t part = 1; const Square square : SquareParts(problem)) {
    for (const Symmetry symmetry : symmetries) {
      const Square image = symmetry.Apply(square, n);
      counts[image.row * n + image.column] = sums[part];
    }
    ++part;
  }
  for (int line = 0; line < 2 * n; ++line) {
    Count sum;
    for (int i = 0; i < n; ++i) sum += counts[line < n ? line * n + i : i * n + line - n];
    if (sum == sums.front()) continue;
    return absl::DataLossError(absl::StrCat(
        "the counts by square DO NOT ADD UP: ", line < n ? "row " : "column ", line % n, " makes ",
        sum.ToString(), ", but the whole count is ", sums.front().ToString()));
  }
  return counts;
}

Problem WithQueen(Problem problem, Square square) {
  problem.blocked.resize(problem.n);
  problem.blocked[square.row] |= AllColumns(problem.n) ^ OnlyColumn(square.column);
  problem.has_free_families = problem.method == Method::kColor;
  return problem;
}

// Burnside's lemma: the number of orbits is the mean number of solutions that a symmetry fixes. On
// more than one square, no reflection fixes any.
absl::StatusOr<Count> CountOrbits(const Problem& problem, std::span<const Count> sums) {
  Count fixed = SolutionsIn(problem, sums);
  if (problem.n <= 1) return fixed;
  const std::vector<Problem> parts = PartsOf(problem);
  for (size_t part = 0; part < parts.size(); ++part) {
    if (parts[part].method == Method::kHalfTurn) fixed += sums[part];
    if (parts[part].method == Method::kQuarterTurn) fixed += sums[part] * 2;
  }
  const size_t symmetries = Board(problem).Symmetries().size();
  if (const std::optional<Count> orbits = fixed.DividedBy(symmetries)) return *orbits;
  return absl::DataLossError(absl::StrCat(
      "the count ", SolutionsIn(problem, sums).ToString(),
      " FAILS THE SYMMETRY CHECK: with the half-turn and quarter-turn solutions it makes ",
      fixed.ToString(), ", which is no multiple of ", symmetries));
}

absl::Status CheckAgainstPublished(const Problem& problem, Count count) {
  const std::optional<Count> published = PublishedCount(problem);
  if (!published || *published == count) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat("the count ", count.ToString(), " of ", Describe(problem),
                                          " DIFFERS FROM THE PUBLISHED ", published->ToString()));
}

}  // namespace

std::vector<Problem> PartsOf(const Problem& problem) {
  Problem plain = problem;
  plain.wanted = Wanted::kAll;
  std::vector<Problem> parts;
  parts.reserve(ColumnParts(problem));
  for (int column = 0; column < ColumnParts(problem); ++column)
    parts.push_back(WithQueen(plain, {0, column}));
  if (parts.empty()) parts.push_back(plain);
  for (const Square square : SquareParts(problem)) parts.push_back(WithQueen(plain, square));
  if (problem.n <= 1 || !(IsFullCount(problem) || problem.wanted == Wanted::kUnique)) return parts;
  for (const Method method : {Method::kHalfTurn, Method::kQuarterTurn}) {
    plain = WithCut(plain, Cut::kFamilies);
    plain.method = method;
    if (Board(problem).Has(method == Method::kHalfTurn ? kHalfTurn : kQuarterTurn)) {
      parts.push_back(plain);
    }
  }
  return parts;
}

Count SolutionsIn(const Problem& problem, std::span<const Count> sums) {
  if (ColumnParts(problem) == 0) return sums.front().Quotient(PartsOfSolution(problem.cut));
  Count total;
  for (const Count count : ByColumn(problem, sums)) total += count;
  return total;
}

std::string ExactSolutionsIn(const Problem& problem, std::span<const Count> sums) {
  const int parts = PartsOfSolution(problem.cut);
  const Count whole = SolutionsIn(problem, sums);
  if (sums.front().DividedBy(parts)) return whole.ToString();
  Count rest = sums.front();
  rest -= whole * parts;
  return absl::StrCat(whole.ToString(), "+", rest.ToString(), "/", parts);
}

absl::StatusOr<Answer> Conclude(const Problem& problem, std::span<const Count> sums,
                                Published published) {
  const std::vector<Problem> parts = PartsOf(problem);
  Answer answer = {SolutionsIn(problem, sums), ByColumn(problem, sums)};
  if (answer.count.overflowed()) return absl::DataLossError("the count does not fit 128 bits");
  if (!sums.front().DividedBy(PartsOfSolution(problem.cut))) {
    return absl::DataLossError(absl::StrCat("the sum of ", sums.front().ToString(),
                                            " twelfths is NO WHOLE NUMBER of solutions"));
  }
  ASSIGN_OR_RETURN(answer.by_square, BySquare(problem, sums));
  if (published == Published::kMustMatch) {
    RETURN_IF_ERROR(CheckAgainstPublished(problem, answer.count));
    for (size_t part = 0; part < parts.size(); ++part) {
      RETURN_IF_ERROR(
          CheckAgainstPublished(parts[part], SolutionsIn(parts[part], sums.subspan(part))));
    }
  }
  if (IsFullCount(problem) || problem.wanted == Wanted::kUnique) {
    ASSIGN_OR_RETURN(const Count orbits, CountOrbits(problem, sums));
    if (problem.wanted == Wanted::kUnique) answer.count = orbits;
  }
  if (problem.method == Method::kStack && problem.wanted != Wanted::kUnordered) {
    for (int layers = 2; layers <= problem.n; ++layers) answer.count = answer.count * layers;
  }
  return answer;
}

}  // namespace nqueens
