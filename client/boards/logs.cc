// What a solver prints around its solutions is of every kind, but the solutions are easy to spot.
#include <algorithm>

#include "client/boards/formats.h"

namespace nqueens::boards {
namespace {

// The texts between square brackets that hold no others.
std::vector<Line> InnermostLists(const Line& line) {
  std::vector<Line> lists;
  size_t open = std::string::npos;
  for (size_t i = 0; i < line.text.size(); ++i) {
    if (line.text[i] == '[') open = i;
    if (line.text[i] != ']' || open == std::string::npos) continue;
    lists.push_back({line.number, line.text.substr(open, i - open)});
    open = std::string::npos;
  }
  return lists;
}

}  // namespace

std::optional<BoardFile> ParseLog(std::span<const Line> lines, const BoardHints& hints) {
  BoardFile file = {.doubt = "only the whole solutions in it were read, and the rest was skipped"};
  for (const Line& line : lines) {
    if (StartsFacts(line)) {
      file.boards.push_back(ParseFacts({&line, 1}, hints).value_or(Constraints()));
      continue;
    }
    for (const Line& list : InnermostLists(line)) {
      if (!IsList({&list, 1})) continue;
      const absl::StatusOr<BoardFile> read = ParseList({&list, 1}, hints);
      file.boards.push_back(read.ok() ? read->boards.front() : Constraints());
    }
  }
  const auto is_sure = [](const Constraints& board) { return board.n >= 4 && board.IsSolved(); };
  if (file.boards.empty() || !std::ranges::all_of(file.boards, is_sure)) return std::nullopt;
  return file;
}

}  // namespace nqueens::boards
