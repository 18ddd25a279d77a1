// Finds where boards start in a file, and in which family of layouts.
#include "client/boards/board_file.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/boards/formats.h"
#include "kernels/base/status_macros.h"

namespace nqueens {
namespace boards {
namespace {

// Empty if the first line starts none of these.
absl::StatusOr<std::vector<Constraints>> ParseNotation(std::span<const Line> lines,
                                                       const BoardHints& hints) {
  std::vector<Constraints> boards;
  if (StartsFacts(lines[0])) {
    ASSIGN_OR_RETURN(boards.emplace_back(), ParseFacts(lines, hints));
  } else if (StartsParameters(lines[0])) {
    ASSIGN_OR_RETURN(boards.emplace_back(), ParseParameters(lines));
  } else if (StartsFen(lines[0])) {
    for (const Line& line : lines) {
      ASSIGN_OR_RETURN(boards.emplace_back(), ParseFen(line));
    }
  }
  return boards;
}

absl::StatusOr<BoardFile> ParseLines(std::span<const Line> lines, const Symbols& symbols,
                                     const BoardHints& hints) {
  constexpr size_t kMostHeadings = 3;
  if (lines.empty()) return absl::InvalidArgumentError("it holds no board");
  for (size_t first = 0; first < lines.size() && first <= kMostHeadings; ++first) {
    const std::span<const Line> rest = lines.subspan(first);
    if (StatedSize(rest[0]) && rest.size() > 1 &&
        (StartsFen(rest[1]) || (!StartsParameters(rest[1]) && HasGrid(rest, symbols))))
      continue;
    ASSIGN_OR_RETURN(const std::vector<Constraints> boards, ParseNotation(rest, hints));
    if (boards.empty()) continue;
    BoardFile file = {boards};
    for (const Line& heading : lines.first(first))
      RETURN_IF_ERROR(CheckHeading(heading, boards.front().n, file.doubt));
    return file;
  }
  if (hints.layout.empty() && HasGrid(lines, symbols)) return ParseGrids(lines, symbols);
  for (size_t first = 0; first < lines.size() && first <= kMostHeadings; ++first) {
    if (IsList(lines.subspan(first))) return ParseList(lines.subspan(first), hints);
    // A heading that is skipped must not hold what a list would need.
    if (lines[first].text.find_first_of("0123456789") != std::string::npos) break;
  }
  return Malformed(lines[0].number, Quoted(lines[0].text),
                   " starts no grid, FEN, parameters, facts or list; if it is a row of a grid, "
                   "name its characters with --symbols");
}

// A board whose free squares are spaces falls apart into these. One that is meant states its size,
// or is all of its file.
bool HasLoneMark(const BoardFile& file, std::span<const Line> lines, const Symbols& symbols) {
  return std::ranges::count(file.boards, 1, &Constraints::n) > 0 && HasGrid(lines, symbols) &&
         std::ranges::count(lines, 1, StatedSize) == 0;
}

}  // namespace
}  // namespace boards

absl::StatusOr<BoardFile> ParseBoards(const std::string& bytes, const BoardHints& hints) {
  ASSIGN_OR_RETURN(const boards::Symbols symbols, boards::Symbols::Parse(hints.symbols));
  std::string doubt;
  ASSIGN_OR_RETURN(std::vector<boards::Line> lines, boards::LinesOf(bytes, symbols, doubt));
  // Columns of one digit each need no spaces between them.
  for (auto& [number, text] : lines) {
    if (hints.layout == "columns" && text.size() <= 10 &&
        std::ranges::all_of(text, absl::ascii_isdigit))
      text = absl::StrJoin(absl::StrSplit(text, absl::ByLength(1)), " ");
  }
  absl::StatusOr<BoardFile> file = boards::ParseLines(lines, symbols, hints);
  if (file.ok() && file->doubt.empty()) file->doubt = doubt;
  if (file.ok() && bytes.size() > 8 && boards::HasLoneMark(*file, lines, symbols))
    file->doubt = "a lone mark was read as a board of one square; write . for each free square";
  if (file.ok()) return file;
  if (std::optional<BoardFile> solutions = boards::ParseLog(lines, hints))
    return *std::move(solutions);
  return file;
}

}  // namespace nqueens
