#include "client/boards/symbols.h"

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/boards/formats.h"
#include "kernels/base/status_macros.h"

namespace nqueens::boards {
namespace {

using Role = Symbols::Role;
using Roles = Symbols::Roles;

constexpr std::string_view kFree = "._-";
constexpr std::string_view kMarks = "x#*";
constexpr std::string_view kDigits = "01";

bool Has(std::string_view letters, char letter) {
  return letters.find(letter) != std::string::npos;
}

std::vector<std::string> CharactersOf(const std::string& utf8) {
  std::vector<std::string> characters;
  for (const char byte : utf8) {
    if (characters.empty() || (byte & 0xC0) != 0x80) characters.emplace_back();
    characters.back() += byte;
  }
  return characters;
}

Constraints BoardOf(const Picture& picture, const Roles& roles) {
  Constraints board = {static_cast<int>(picture.size())};
  for (int row = 0; row < board.n; ++row) {
    for (int column = 0; column < board.n; ++column) {
      const auto role = roles.find(picture[row][column]);
      if (role == roles.end() || role->second == Role::kFree) continue;
      (role->second == Role::kQueen ? board.queens : board.blocks).push_back({row, column});
    }
  }
  return board;
}

// So many that chance would not have put them at peace.
bool LooksLikeQueens(const Picture& picture, char mark, bool must_be_full) {
  const Constraints board = BoardOf(picture, {{mark, Role::kQueen}});
  const int least = must_be_full ? board.n : std::min(board.n, std::max(5, board.n / 2 + 1));
  return board.n >= 4 && std::ssize(board.queens) >= least && board.Contradiction().empty();
}

bool HasDeadRow(const Constraints& board) {
  std::vector<int> blocked(board.n);
  for (const Square block : board.blocks) ++blocked[block.row];
  return std::ranges::count(blocked, board.n) > 0;
}

// Of a matrix of 0 and 1.
absl::StatusOr<Roles> RolesOfDigits(const Picture& picture) {
  if (LooksLikeQueens(picture, '1', true)) return Roles{{'1', Role::kQueen}};
  const Constraints ones = BoardOf(picture, {{'1', Role::kBlocked}});
  const Constraints zeros = BoardOf(picture, {{'0', Role::kBlocked}});
  const bool may_be_queens = BoardOf(picture, {{'1', Role::kQueen}}).Contradiction().empty();
  if (ones.blocks.empty()) return Roles();
  if (!may_be_queens && HasDeadRow(ones) != HasDeadRow(zeros)) {
    const char blocked = HasDeadRow(ones) ? '0' : '1';
    const Constraints& board = blocked == '0' ? zeros : ones;
    if (2 * std::ssize(board.blocks) < board.n * board.n) return Roles{{blocked, Role::kBlocked}};
  }
  return absl::InvalidArgumentError(
      absl::StrCat("it is not clear what 1 and 0 mean; give ",
                   may_be_queens ? "--symbols queen=1,free=0 or " : "",
                   "--symbols blocked=1,free=0 or --symbols free=1,blocked=0"));
}

std::string DoubtOf(const Picture& picture, const Constraints& board, char mark,
                    const std::string& free) {
  const std::string shown = {absl::ascii_toupper(mark)};
  if (std::ssize(board.queens) == board.n) return "";
  const auto doubt = [&](const char* sign, const std::string& symbols) {
    return absl::StrCat(shown, " would be a blocked square, but ", sign,
                        "; for the other reading give --symbols '", symbols,
                        "', or for this one 'blocked=", shown, "'");
  };
  if (board.queens.empty() && LooksLikeQueens(picture, mark, false))
    return doubt("they stand as queens could", "queen=" + shown);
  const std::string swapped = "free=" + shown + (free.empty() ? "" : ",blocked=" + free);
  if (free.empty()) return doubt("then no square is free", swapped);
  if (HasDeadRow(board)) return doubt("then a row has no free square", swapped);
  return 2 * std::ssize(board.blocks) > board.n * board.n
             ? doubt("then most of the board is", swapped)
             : "";
}

}  // namespace

absl::StatusOr<Symbols> Symbols::Parse(const std::string& text) {
  const std::map<std::string, Role> roles = {
      {"free", Role::kFree}, {"queen", Role::kQueen}, {"blocked", Role::kBlocked}};
  Symbols symbols;
  std::map<std::string, std::string> stand_ins;
  for (const auto& [ascii, others] : {std::pair("q", "♛♕👑"),
                                      {".", "·•∙⋅◦□▢☐◻⬜"},
                                      {"...", "…"},
                                      {"x", "×✕✖✗✘❌"},
                                      {"|", "│┃║"},
                                      {"+", "─━═┌┐└┘├┤┬┴┼╔╗╚╝╠╣╦╩╬┏┓┗┛┣┫┳┻╋╭╮╰╯"},
                                      {"-", "–—−"},
                                      {"\"", "“”‘’"},
                                      {"", "\uFE0E\uFE0F"}}) {
    for (const std::string& other : CharactersOf(others)) stand_ins[other] = ascii;
  }
  for (const std::string& item : WordsOf(absl::AsciiStrToLower(text), ",")) {
    const size_t equals = item.find('=');
    const auto role = roles.find(item.substr(0, equals));
    if (equals == std::string::npos || equals + 1 == item.size() || role == roles.end()) {
      return absl::InvalidArgumentError(
          "--symbols takes ROLE=CHARS,..., as in free=*,blocked=. ; the roles are queen, blocked "
          "and free");
    }
    for (const std::string& character : CharactersOf(item.substr(equals + 1))) {
      // No text has these control characters.
      const char letter = character.size() == 1
                              ? character[0]
                              : static_cast<char>(1 + static_cast<int>(role->second));
      if (character.size() > 1) stand_ins[character] = {letter};
      if (Has(" \t;\"'|[]{}()", letter) ||
          symbols.named_.try_emplace(letter, role->second).first->second != role->second) {
        return absl::InvalidArgumentError(
            "--symbols cannot give " + Quoted(character) +
            " that role: it has another, in either case, or lies between squares");
      }
    }
  }
  symbols.stand_ins_.assign(stand_ins.begin(), stand_ins.end());
  return symbols;
}

bool Symbols::IsCell(char letter) const {
  return IsNamed(letter) || letter == 'q' || Has(kFree, letter) || Has(kMarks, letter) ||
         Has(kDigits, letter);
}

absl::StatusOr<BoardFile> Symbols::Read(std::span<const Picture> pictures) const {
  BoardFile file;
  for (const Picture& picture : pictures) {
    std::set<char> used;
    for (const std::string& row : picture) used.insert(row.begin(), row.end());
    Roles roles = named_;
    if (used.contains('1') && !IsNamed('1')) {
      if (!std::ranges::all_of(
              used, [&](char letter) { return Has(kDigits, letter) && !IsNamed(letter); })) {
        return absl::InvalidArgumentError(
            "it is not clear what 1 means; name its role with --symbols, as in queen=1");
      }
      ASSIGN_OR_RETURN(roles, RolesOfDigits(picture));
      if (roles['1'] != Role::kQueen)
        file.doubt =
            "the rarer digit was read as a blocked square; --symbols says what 1 and 0 mean";
    }
    std::string free;
    for (const char letter : used) {
      const Role usual = letter == 'q'         ? Role::kQueen
                         : Has(kMarks, letter) ? Role::kBlocked
                                               : Role::kFree;
      if (roles.try_emplace(letter, usual).first->second == Role::kFree) free += letter;
    }
    if (used.contains('0') && !IsNamed('0') && !used.contains('1') && free.size() > 1) {
      return absl::InvalidArgumentError(
          "it is not clear what 0 means; name its role with --symbols, as in blocked=0");
    }
    const Constraints& board = file.boards.emplace_back(BoardOf(picture, roles));
    for (const char mark : kMarks) {
      if (!file.doubt.empty() || !used.contains(mark) || IsNamed(mark)) continue;
      file.doubt = DoubtOf(picture, board, mark, free);
      if (!file.doubt.empty() && !free.empty() && free != ".")
        return absl::InvalidArgumentError(file.doubt);
    }
  }
  return file;
}

}  // namespace nqueens::boards
