// A board file while it is read: its lines, and the boards and remarks that are made of them.
#pragma once

#include <deque>
#include <functional>

#include "client/boards/board_file.h"
#include "client/boards/symbols.h"

namespace nqueens::boards {

struct Line {
  // An empty row has only a spreadsheet's separators, and a comment is on a line of its own.
  enum Kind : uint8_t { kText, kEmptyRow, kComment };

  int number;
  Kind kind;
  Text text;  // In lower case.
};

class Document {
 public:
  // Blank lines, code fences and the marks of a quotation are decoration.
  Document(std::string text, const BoardHints& own_hints);

  // Whether it is found in a line of text.
  bool Has(const RE2& pattern) const;
  // Refuses the flags that do not apply to the format.
  void Is(const char* format, std::string_view flags = "") const;
  // Makes a remark of a comment, prose or a size, and drops a rule. Any other line is not `wanted`.
  void Skip(const Line& line, const char* wanted);
  // Refuses a board that is too large, or has a square off it.
  void Add(Constraints board, int last_line, int origin, int largest = kLargestDrawn);

  const BoardHints& hints;
  const Symbols symbols;
  std::deque<Line> lines;
  std::deque<Line> remarks;
  std::vector<Constraints> boards;
  std::vector<int> last_lines;  // Of each board.
  bool is_list = false;         // Only its headings say which of its squares are queens.

 private:
  bool HasWord(Text text) const;
  size_t CommentIn(Text text) const;

  std::string text_;
};

// The formats. Each is false if the document has none of it, and otherwise adds its boards.
bool ReadJson(Document& document);
bool ReadFacts(Document& document);
bool ReadParameters(Document& document);
bool ReadFen(Document& document);
bool ReadGrids(Document& document);
bool ReadChessSquares(Document& document);
bool ReadNumbers(Document& document);

// Shows `take` each line of `items`, with the role that its label or heading names. Returns whether
// a label or heading may say what they are in words that are not known.
bool WalkList(Document& document, const RE2& items, const char* wanted,
              const std::function<void(int line, Text items, std::optional<Role>)>& take);

// Such as "8", "8 8", "8x8", "n = 8" or "size: 8".
bool IsOnlyASize(Text text);
// The first that the remarks state, or else N.
std::optional<int> StatedSize(const Document& document);
// Of a heading such as "Blocked squares:".
std::optional<Role> RoleNamedBy(Text text);
// Refuses a remark that could change the answer.
void VetRemarks(const Document& document);

}  // namespace nqueens::boards
