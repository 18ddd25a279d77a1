#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace nqueens {

inline constexpr int kMaxBoardSize = 32;
inline constexpr int kMaxConstrainedSize = 64;
inline constexpr int kMaxCompletionSize = 1'000'000;

// Bit c stands for column c.
using ColumnSet = uint64_t;

// A way to cut a count into subproblems.
enum class Method : uint8_t { kColor, kSearch, kHalfTurn, kQuarterTurn, kStack, kCompletion };

// How a whole color count is divided. Any other problem has the first, where it means nothing.
enum class Cut : uint8_t { kFamilies, kClusters, kTransposed, kFrames, kFramesSecond };

constexpr bool HasUnits(Cut cut) { return cut != Cut::kFamilies; }

// A cut's second count has its line and its kernels, and takes other terms for the same sections.
constexpr Cut FirstCountOf(Cut cut) {
  if (cut == Cut::kTransposed) return Cut::kClusters;
  return cut == Cut::kFramesSecond ? Cut::kFrames : cut;
}

// Frames are for even boards up to this size.
inline constexpr int kMaxFramedSize = 30;
constexpr bool CanCut(int n, Cut cut) {
  return FirstCountOf(cut) != Cut::kFrames || (n % 2 == 0 && n <= kMaxFramedSize);
}

// Up to four terms of the frames cut share a solution, so its sums count twelfths of one.
inline constexpr int kPartsOfFramedSolution = 12;
constexpr int PartsOfSolution(Cut cut) {
  return FirstCountOf(cut) == Cut::kFrames ? kPartsOfFramedSolution : 1;
}

// What is wanted of the solutions.
enum class Wanted : uint8_t { kAll, kUnique, kByColumn, kUnordered, kBySquare };

// Whether it is counted in parts that each have one more queen placed.
constexpr bool PlacesQueens(Wanted wanted) {
  return wanted == Wanted::kByColumn || wanted == Wanted::kBySquare;
}

// What a campaign, or one part of it, counts.
struct Problem {
  int n = 0;
  Method method = Method::kColor;
  // At most one of these, or `white_rows`, narrows a color count to an excerpt; see
  // docs/reference/color-method.md.
  std::optional<uint32_t> chunk = std::nullopt;
  std::optional<uint32_t> row_set = std::nullopt;
  // The forbidden squares of each row; empty for a full board. A placed queen forbids the rest of
  // its row.
  std::vector<ColumnSet> blocked = {};
  Wanted wanted = Wanted::kAll;
  // A whole color count that goes term by term as excerpts do, not by families. Campaigns that were
  // stored so stay so.
  bool has_plain_terms = false;
  Cut cut = Cut::kFamilies;
  // With clusters, how many rows of each parity vary within one; otherwise 0.
  int outer_lines = 0;
  // A completion is of a board that is `width` wide. Then `n` and `blocked` are of just the rows
  // and columns that have no queen, which lie at these places on it.
  int width = 0;
  std::vector<int> row_places = {};
  std::vector<int> column_places = {};
  // Just the solutions whose white queens stand in these rows, with no weight.
  std::optional<uint32_t> white_rows = std::nullopt;
  // Where the search for stacks starts: row * n + column. Each square gives another tree.
  int first_square = 0;
  // A constrained color count goes term by term, unless it has this. The parts that place a queen
  // do.
  bool has_free_families = false;

  bool operator==(const Problem& other) const = default;
};

// Whether it asks for a chunk, a row set or white rows, and not for a whole count.
bool IsExcerpt(const Problem& problem);

// Whether it is a color count of a whole, full board, and so has a cut.
bool HasCut(const Problem& problem);
bool CountsFamilies(const Problem& problem);
bool IsConstrainedColor(const Problem& problem);

// The fastest for a whole color count of this size.
Cut FastestCut(int n);
// The same among those that have units.
Cut FastestCutWithUnits(int n);

// The same question, divided as a new campaign with this cut is. One that has no cut is unchanged.
Problem WithCut(Problem problem, Cut cut);

// Whether they ask the same question of the same method, however their work is cut.
bool AskTheSame(Problem first, const Problem& second);

std::string_view NameOf(Method method);
std::string_view NameOf(Cut cut);

// For people: "N=22 chunk 870".
std::string Describe(const Problem& problem);
// "N=28 by clusters".
std::string DescribeWithCut(const Problem& problem);

}  // namespace nqueens
