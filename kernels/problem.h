#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace nqueens {

inline constexpr int kMaxBoardSize = 32;
inline constexpr int kMaxConstrainedSize = 64;

// Bit c stands for column c.
using ColumnSet = uint64_t;

// A way to cut a count into subproblems.
enum class Method : uint8_t { kColor, kSearch, kHalfTurn, kQuarterTurn, kStack };

// What is wanted of the solutions.
enum class Wanted : uint8_t { kAll, kUnique, kByColumn, kUnordered };

// What a campaign, or one part of it, counts.
struct Problem {
  int n = 0;
  Method method = Method::kColor;
  // At most one of these narrows a color count to a slice; see docs/color-method.md.
  std::optional<uint32_t> chunk = std::nullopt;
  std::optional<uint32_t> row_set = std::nullopt;
  // The forbidden squares of each row; empty for a full board. A placed queen forbids the rest of
  // its row.
  std::vector<ColumnSet> blocked = {};
  Wanted wanted = Wanted::kAll;
  // A whole color count that goes term by term as slices do, not by families. Campaigns that were
  // stored so stay so.
  bool has_plain_terms = false;

  bool operator==(const Problem& other) const = default;
};

bool CountsFamilies(const Problem& problem);

// Whether they ask the same question of the same method, however their work is cut.
bool AskTheSame(Problem first, const Problem& second);

std::string_view NameOf(Method method);

// For people: "N=22 chunk 870".
std::string Describe(const Problem& problem);

}  // namespace nqueens
