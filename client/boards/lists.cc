// Lists of squares or numbers, whose headings and labels may say what they are.
#include "client/boards/document.h"

namespace nqueens::boards {

bool WalkList(Document& document, const RE2& items, const char* wanted,
              const std::function<void(int, Text, std::optional<Role>)>& take) {
  const RE2& plain =
      R"(\W*(my |the )?(puzzle|board|position|solution|answer|case|example)s?[\W\d]*)"_re;
  document.is_list = true;
  std::optional<Role> role;
  bool is_obscure = false;
  bool has_items = false;
  for (const Line& line : document.lines) {
    Text rest = line.text;
    Text label;
    RE2::Consume(&rest, R"("?([a-z][\w #-]*?) *[=:] *(?:array1d\([\w. ]*,)?)"_re, &label);
    const std::optional<Role> own = label.empty() ? std::nullopt : RoleNamedBy(label);
    // "Models: 1" is prose.
    if (line.kind == Line::kText && RE2::FullMatch(rest, items) &&
        (label.empty() || own || RE2::PartialMatch(rest, R"([\[({a-z]|(\d+\D+){3}\d)"_re))) {
      if (!label.empty() && !own) document.remarks.push_back({line.number, Line::kComment, label});
      is_obscure |= !label.empty() && !own && !RE2::FullMatch(label, plain);
      take(line.number, rest, own ? own : role);
      has_items = true;
    } else if (RoleNamedBy(line.text)) {
      role = RoleNamedBy(line.text);
    } else {
      // Two cells, or a number and a word among the items, are a pair with a slip in it.
      const bool is_pair =
          RE2::FullMatch(line.text, R"([^\s,;]+[,;\t][^\s,;]*[^\s,;"][\s,;"]*)"_re) ||
          (has_items && RE2::FullMatch(line.text, R"(\d+ \S+)"_re));
      Require(!is_pair || line.kind != Line::kText || IsOnlyASize(line.text), line.number,
              Quoted(line.text), " is not ", wanted);
      is_obscure |=
          RE2::FullMatch(line.text, R"(.*:[\s,;"]*)"_re) && !RE2::FullMatch(line.text, plain);
      document.Skip(line, wanted);
    }
  }
  return is_obscure;
}

// They are queens, unless a heading or --layout says otherwise.
bool ReadChessSquares(Document& document) {
  const RE2& items = R"([\s,;"'\[\](){}]*(q?[a-z]\d{1,3}\b[\s,;"'\[\](){}.]*)+)"_re;
  if (!document.Has(R"((^|[=:])\W*(q?[a-z]\d{1,3}\b\W*)+$)"_re)) return false;
  document.Is("chess squares", "--layout");
  const std::string& layout = document.hints.layout;
  Require(layout.empty() || layout == "queens" || layout == "blocks", 0,
          "for chess squares, --layout must be queens or blocks");
  const Role usual = layout == "blocks" ? Role::kBlocked : Role::kQueen;
  Constraints board;  // With ranks for rows, until the size is known.
  bool is_unsaid = false;
  int last = 0;
  const bool is_obscure =
      WalkList(document, items, "a list of squares such as b4",
               [&](int line, Text text, std::optional<Role> role) {
                 Require(layout.empty() || role.value_or(usual) == usual, last = line,
                         "its heading contradicts --layout ", layout);
                 is_unsaid |= layout.empty() && !role;
                 char file = 0;
                 for (int rank = 0; RE2::FindAndConsume(&text, R"(([a-z])(\d+))"_re, &file, &rank);)
                   (role.value_or(usual) == Role::kQueen ? board.queens : board.blocks)
                       .push_back({rank, file - 'a'});
               });
  const std::optional<int> n = StatedSize(document);
  board.n = n.value_or(static_cast<int>(board.queens.size()));
  bool is_on = last > 0;
  for (std::vector<Square>* squares : {&board.queens, &board.blocks}) {
    for (auto& [row, column] : *squares)
      is_on &= (row = board.n - row) >= 0 && row < board.n && column < board.n;
  }
  Require(n || (is_on && IsWholeSolution(board)), 0,
          "it names squares, but no size; give N, and --layout blocks if they are no queens");
  Require(is_on, last, "a square here or above is off the ", board.n, " by ", board.n, " board");
  Require(
      !is_unsaid || IsWholeSolution(board) || (!is_obscure && board.Contradiction().empty()), 0,
      "its squares could be queens or blocked ones; give one of: --layout queens; --layout blocks");
  document.Add(std::move(board), last, 0);
  return true;
}

}  // namespace nqueens::boards
