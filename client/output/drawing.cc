#include "client/output/drawing.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "kernels/board/board.h"

namespace nqueens {
namespace {

constexpr int64_t kBoardsAcross = 4;
constexpr int kSquarePixels = 24;

// A row that has one square left is a placed queen's, and is not drawn as blocked.
bool IsDrawnBlocked(std::span<const ColumnSet> blocked, int row, int column) {
  return !blocked.empty() && (blocked[row] >> column & 1) != 0 &&
         std::popcount(blocked[row]) + 1 < std::ssize(blocked);
}

}  // namespace

std::string AsColumns(const Solution& solution) { return absl::StrJoin(solution, " ") + "\n"; }

std::string AsGrid(const Solution& solution, std::span<const ColumnSet> blocked) {
  std::string text;
  const auto n = static_cast<int>(solution.size());
  for (int row = 0; row < n; ++row) {
    for (int column = 0; column < n; ++column) {
      text += column == solution[row] ? 'Q' : IsDrawnBlocked(blocked, row, column) ? 'x' : '.';
      text += column + 1 < n ? ' ' : '\n';
    }
  }
  return text;
}

std::string AsFen(const Solution& solution) {
  const auto gap = [](int64_t size) { return size == 0 ? "" : std::to_string(size); };
  const auto append = [&](std::string* out, int column) {
    *out += gap(column) + "Q" + gap(std::ssize(solution) - 1 - column);
  };
  return absl::StrJoin(solution, "/", append) + " w - - 0 1\n";
}

std::string AsLayerGrid(std::span<const Solution> stack) {
  const size_t n = stack.size();
  std::string text;
  for (size_t row = 0; row < n; ++row) {
    std::vector<std::string> cells(n);
    for (size_t layer = 0; layer < n; ++layer) {
      cells[stack[layer][row]] = absl::StrFormat("%*d", n > 10 ? 2 : 1, layer);
    }
    text += absl::StrJoin(cells, " ") + "\n";
  }
  return text;
}

std::string SvgHead(int n, std::optional<int64_t> boards, std::span<const ColumnSet> blocked) {
  const int64_t pitch = int64_t{kSquarePixels} * (n + 1);
  std::string text = R"(<svg xmlns="http://www.w3.org/2000/svg")";
  if (boards) {
    absl::StrAppendFormat(
        &text, R"( width="%1$d" height="%2$d" viewBox="0 0 %1$d %2$d")",
        pitch * std::clamp<int64_t>(*boards, 1, kBoardsAcross),
        pitch * std::max<int64_t>(1, (*boards + kBoardsAcross - 1) / kBoardsAcross));
  }
  text += R"(>
<defs><path id="queen" fill="#1f2933" d="M.25 .84h.5l.02-.14L.9 .27 .66 .52 .5 .14 .34 .52 .1 .27 .23 .7z"/>
<g id="board">)";
  absl::StrAppendFormat(&text, R"(<rect width="%1$d" height="%1$d" fill="#f0e2c8"/>)", n);
  for (int square = 0; square < n * n; ++square) {
    const bool is_blocked = IsDrawnBlocked(blocked, square / n, square % n);
    if (!is_blocked && (square / n + square % n) % 2 == 0) continue;
    absl::StrAppendFormat(&text, R"(<rect x="%d" y="%d" width="1" height="1" fill="%s"/>)",
                          square % n, square / n, is_blocked ? "#6b7280" : "#c49a6c");
  }
  return text + "</g></defs>\n";
}

std::string SvgBoard(const Solution& solution, int64_t index) {
  const int64_t pitch = kSquarePixels * (std::ssize(solution) + 1);
  std::string text =
      absl::StrFormat(R"svg(<g transform="translate(%d %d) scale(%d)"><use href="#board"/>)svg",
                      index % kBoardsAcross * pitch + kSquarePixels / 2,
                      index / kBoardsAcross * pitch + kSquarePixels / 2, kSquarePixels);
  for (size_t row = 0; row < solution.size(); ++row) {
    absl::StrAppendFormat(&text, R"(<use href="#queen" x="%d" y="%d"/>)", solution[row], row);
  }
  return text + "</g>\n";
}

}  // namespace nqueens
