#pragma once

#include <array>
#include <map>
#include <optional>

#include "client/boards/grammar.h"
#include "kernels/constraints.h"

namespace nqueens::boards {

enum class Role : uint8_t { kFree, kQueen, kBlocked };

// Of four or more queens, which is no accident.
inline bool IsWholeSolution(const Constraints& board) { return board.n >= 4 && board.IsSolved(); }

// What the characters of a grid mean.
class Symbols {
 public:
  // From the text of --symbols, which may be empty.
  explicit Symbols(std::string flag);

  // One byte for each other character that has a meaning, and \n for each line end.
  const std::map<std::string, std::string>& stand_ins() const { return stand_ins_; }
  bool IsNamed(char letter) const { return named_[static_cast<uint8_t>(letter)].has_value(); }
  // The named one, or else the usual one. A 1 has none.
  std::optional<Role> RoleOf(char letter) const;
  bool IsCell(char letter) const { return letter == '1' || RoleOf(letter); }

  // Takes the n * n squares of a board, row by row. Refuses it, with the flags for each reading, if
  // a character that was not named could well mean something else.
  Constraints Read(int line, int n, const std::string& squares) const;

 private:
  Constraints BoardOf(int n, const std::string& squares, char queen = 0) const;

  std::string flag_;
  std::array<std::optional<Role>, 256> named_;
  std::map<std::string, std::string> stand_ins_ = {{"\r\n", "\n"}, {"\r", "\n"}, {"…", "..."}};
};

}  // namespace nqueens::boards
