// Titles, comments and prose. One is skipped only if it has no square, fact or assignment, and no
// word that says what the data means; or if what it says is true of the board below it.
#include "client/boards/document.h"

namespace nqueens::boards {
namespace {

// Removes them from the text.
std::vector<int> TakeSizes(const Line& remark, std::string& text) {
  std::vector<int> sizes;
  Text found;
  const RE2& size =
      remark.kind == Line::kText && IsOnlyASize(text)
          ? "(.+)"_re
          : R"(((?:\b(?:n|size)[\s"=:,;]*(?:is |of )?|\b)\d{1,9} ?(?:x|by) ?\d{1,9}\b|\b(?:n|size)[\s"=:,;]*(?:is |of )?\d{1,9}\b))"_re;
  for (Text rest = text; RE2::FindAndConsume(&rest, size, &found);) {
    for (int side = 0; RE2::FindAndConsume(&found, R"((\d+))"_re, &side);) sizes.push_back(side);
  }
  RE2::GlobalReplace(&text, size, " ");
  return sizes;
}

bool NamesSquare(const std::string& text, int n) {
  char file = 0;
  Square square;
  for (Text rest = text;
       RE2::FindAndConsume(&rest, R"(\bq?([a-z])(\d\d?)\b)"_re, &file, &square.row);) {
    if (file - 'a' < n && square.row <= n) return true;
  }
  const RE2& pair = R"((?:^|[^\w.:/-])(\d{1,7})[\s",;|]+(\d{1,7})(?:$|[^\w.:/-]|\.\D|\.$))"_re;
  for (Text rest = text; RE2::FindAndConsume(&rest, pair, &square.row, &square.column);) {
    if (std::max(square.row, square.column) <= n) return true;
  }
  return false;
}

// Talk of queens and rows cannot add to a whole solution.
void Vet(const Line& remark, const Constraints& board, bool is_solved, bool may_name_role) {
  std::string text(remark.text);
  for (const int size : TakeSizes(remark, text)) {
    Require(size == board.n, remark.number, "the size in ", Quoted(remark.text),
            " does not fit the board, which is ", board.n, " by ", board.n);
  }
  // The puzzle's own name.
  RE2::GlobalReplace(
      &text,
      R"(\b((\d+|n|blocked)[- ]?)*queens? (puzzle|problem|board|completion|instance)s?\b|)"
      R"(\b(\d+-|n[- ]?)queens?\b|^\W*(\d+|eight|blocked) queens[\s,;"]*$|^#show .*)"_re,
      " ");
  const std::optional<Role> role = RoleNamedBy(text);
  if (role && may_name_role && !(role == Role::kQueen ? board.queens : board.blocks).empty())
    return;
  const RE2& forbids =
      R"((?:^|[^a-z])(block(?:s|ed)?|forbid\w*|holes?|obstacles?|walls?|banned|exclud\w+|prohibit\w*|)"
      R"((?:dis)?allow\w*|unavailable|avoid\w*|without|except|cannot|must|toroidal|pawns?|rooks?|)"
      R"(= *[\[{(]|[\dq]+(?:/[\dq]+){3}|[.x#*_-]*(?:q[.x#*_-]{3}|[.x#*_-]{3}q|\.[x#]\.))(?:$|[^a-z]))"_re;
  const RE2& places =
      R"((?:^|[^a-z])(queens?|q|(?:pre)?placed|occupied|free|nan|inf|rows?|col(?:umn)?s?|diag(?:onal)?s?|)"
      R"(corners?|cent(?:er|re)|origin|(?:[01]|zero|one)[- ](?:based|indexed)|from [01]\b|)"
      R"(\w+\(\s*\w+\s*[,).]|[^\s=]+\s*=\s*[\w"'-]+)(?:$|[^a-z]))"_re;
  std::string sign = "a square";
  Require(
      !RE2::PartialMatch(text, forbids, &sign) &&
          (is_solved || !RE2::PartialMatch(text, places, &sign)) && !NamesSquare(text, board.n),
      remark.number, Quoted(remark.text), " is no part of the board, but has ",
      sign == "a square" ? sign : Quoted(sign),
      ", so it cannot be skipped; say that in the board's own form or with flags, or remove it");
}

}  // namespace

bool IsOnlyASize(Text text) {
  return RE2::FullMatch(
      text,
      R"([\s,;"]*((n|size)[\s"=:,;]*)?\d{1,9}([\s,;"]+\d{1,9}|( ?x ?| by )[1-9]\d{0,8})?[\s,;"]*)"_re);
}

std::optional<int> StatedSize(const Document& document) {
  for (const Line& remark : document.remarks) {
    std::string text(remark.text);
    if (const std::vector<int> sizes = TakeSizes(remark, text); !sizes.empty()) return sizes[0];
  }
  return document.hints.n;
}

std::optional<Role> RoleNamedBy(Text text) {
  std::string word;
  const RE2& heading = R"(\W*(?:(?:the|given|fixed|placed) )*(queen|block|forbidden|hole|obstacle))"
                       R"((?:ed|s)?(?: (?:squares?|cells?|positions?|at|on))*\W*)"_re;
  if (!RE2::FullMatch(text, heading, &word)) return std::nullopt;
  return word == "queen" ? Role::kQueen : Role::kBlocked;
}

void VetRemarks(const Document& document) {
  const bool is_solved =
      !document.remarks.empty() && std::ranges::all_of(document.boards, IsWholeSolution);
  const std::vector<int>& ends = document.last_lines;
  for (const Line& remark : document.remarks) {
    const auto below = std::lower_bound(ends.begin(), ends.end() - 1, remark.number) - ends.begin();
    Vet(remark, document.boards[below], is_solved, !document.is_list && ends.size() == 1);
  }
}

}  // namespace nqueens::boards
