#include "client/boards/symbols.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"

namespace nqueens::boards {
namespace {

bool TakeCharacter(Text& utf8, std::string& character) {
  return RE2::Consume(&utf8, R"((.[\x80-\xbf]*))"_re, &character);
}

// So many that chance would not have put them at peace.
bool StandAsQueens(const Constraints& board) {
  const int least = std::min(board.n, std::max(5, board.n / 2 + 1));
  return board.n >= 4 && std::ssize(board.queens) >= least && board.Contradiction().empty();
}

bool IsMostlyBlocked(const Constraints& board) {
  std::vector<int> blocked(2 * board.n);
  for (const auto [row, column] : board.blocks) {
    if (++blocked[row] == board.n || ++blocked[board.n + column] == board.n) return true;
  }
  return 2 * std::ssize(board.blocks) > board.n * board.n;
}

// Whether the mark is on the squares of one color only, and none of that color is free.
bool IsCheckered(int n, const std::string& squares, char mark, const Symbols& symbols) {
  const auto color = [n](size_t square) { return (square / n + square % n) % 2; };
  for (size_t square = 0, dark = color(squares.find(mark)); square < squares.size(); ++square) {
    const char letter = squares[square];
    if (color(square) == dark ? symbols.RoleOf(letter) == Role::kFree : letter == mark)
      return false;
  }
  return n > 2;
}

}  // namespace

Symbols::Symbols(std::string flag) : flag_(std::move(flag)) {
  std::string character;
  for (auto [ascii, others] : {std::pair("q", Text("♛♕👑")),
                               {".", "·•∙⋅◦□▢☐◻⬜"},
                               {"x", "×✕✖✗✘❌"},
                               {"|", "│┃║"},
                               {"+", "─━═┌┐└┘├┤┬┴┼╔╗╚╝╠╣╦╩╬┏┓┗┛┣┫┳┻╋╭╮╰╯"},
                               {"-", "–—−"},
                               {"\"", "“”‘’"},
                               {" ", "\u00A0\u202F\f"},
                               {"", "\uFE0E\uFE0F\uFEFF\u200B\x1A"}}) {
    while (TakeCharacter(others, character)) stand_ins_[character] = ascii;
  }
  for (char digit = 0; digit < 10; ++digit)  // The wide ones of East Asian keyboards.
    stand_ins_[{'\xEF', '\xBC', static_cast<char>(0x90 + digit)}] = std::to_string(digit);
  const std::string lower = absl::AsciiStrToLower(flag_);
  for (Text rest = lower, name, characters; !rest.empty();) {
    Require(RE2::Consume(&rest, R"((free|queen|blocked)=([^\s,;:"'|\[\]{}()]+)(?:,|$))"_re, &name,
                         &characters),
            0,
            "--symbols takes ROLE=CHARS,..., as in free=*,blocked=. ; the roles are queen, blocked "
            "and free, and no character that lies between squares can have one");
    const Role role = name == "free"    ? Role::kFree
                      : name == "queen" ? Role::kQueen
                                        : Role::kBlocked;
    while (TakeCharacter(characters, character)) {
      // No text has the control characters 1 to 3.
      const uint8_t letter = character.size() == 1 ? character[0] : 1 + static_cast<int>(role);
      if (character.size() > 1) stand_ins_[character] = std::string(1, static_cast<char>(letter));
      Require(named_[letter].value_or(role) == role, 0, "--symbols gives ", Quoted(character),
              " two roles; case does not matter");
      named_[letter] = role;
    }
  }
}

std::optional<Role> Symbols::RoleOf(char letter) const {
  if (IsNamed(letter)) return named_[static_cast<uint8_t>(letter)];
  if (letter == 'q') return Role::kQueen;
  if (absl::StrContains("x#*", letter)) return Role::kBlocked;
  return absl::StrContains("._-0", letter) ? std::optional(Role::kFree) : std::nullopt;
}

Constraints Symbols::BoardOf(int n, const std::string& squares, char queen) const {
  Constraints board = {n};
  for (int square = 0; square < n * n; ++square) {
    const std::optional<Role> role =
        squares[square] == queen ? Role::kQueen : RoleOf(squares[square]);
    if (role != Role::kFree)
      (role == Role::kQueen ? board.queens : board.blocks).push_back({square / n, square % n});
  }
  return board;
}

Constraints Symbols::Read(int line, int n, const std::string& squares) const {
  const auto unnamed = [&](std::string letters) {
    std::erase_if(letters,
                  [&](char each) { return IsNamed(each) || !absl::StrContains(squares, each); });
    return letters;
  };
  const auto refuse = [&](const std::string& cause, const std::vector<std::string>& readings) {
    const std::string flag = " --symbols '" + flag_ + (flag_.empty() ? "" : ",");
    Require(false, line, cause, "; give one of:", flag, absl::StrJoin(readings, "';" + flag), "'");
  };
  const auto is_other_free = [&](char each) { return each != '0' && RoleOf(each) == Role::kFree; };
  const bool has_one = !unnamed("1").empty();
  Constraints board = BoardOf(n, squares, has_one ? '1' : 0);
  if (IsWholeSolution(board) && (!has_one || unnamed("qx#*._-").empty())) return board;
  if (has_one)
    refuse("1 could be a queen, a blocked square or a free one",
           {"queen=1", "blocked=1", IsNamed('0') ? "free=1" : "free=1,blocked=0"});
  if (!unnamed("0").empty() && std::ranges::any_of(squares, is_other_free))
    refuse("0 could be a free square, a blocked one or a queen",
           {"free=0", "blocked=0", "queen=0"});
  const std::string free = unnamed("._-0");
  for (const char mark : unnamed("x#*")) {
    const std::string usual = std::string(1, mark) + " is usually a blocked square, but ";
    const std::string blocked = std::string("blocked=") + mark;
    if (IsCheckered(n, squares, mark, *this))
      refuse(usual + "it lies as the dark squares of a chessboard do",
             {blocked, std::string("free=") + mark});
    if (board.queens.empty() && StandAsQueens(BoardOf(n, squares, mark)))
      refuse(usual + "it stands as queens could", {blocked, std::string("queen=") + mark});
    if (IsMostlyBlocked(board)) {
      refuse(usual + "then a whole line is, or most of the board",
             {"blocked=" + unnamed("x#*"),
              std::string("free=") + mark + (free.empty() ? "" : ",blocked=" + free)});
    }
  }
  return board;
}

}  // namespace nqueens::boards
