#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "client/boards/board_file.h"

namespace nqueens::boards {

// A square board, with a character for each square.
using Picture = std::vector<std::string>;

// What the characters of a grid mean.
class Symbols {
 public:
  // From the text of --symbols, which may be empty.
  static absl::StatusOr<Symbols> Parse(const std::string& text);

  // For the cleaning pass: an ASCII character for each other one that has a meaning.
  const std::vector<std::pair<std::string, std::string>>& stand_ins() const { return stand_ins_; }
  bool IsNamed(char letter) const { return named_.contains(letter); }
  bool IsCell(char letter) const;

  // Where the documented marks could well mean something else, it reads them as documented, and
  // says so. A picture with other characters is then refused.
  absl::StatusOr<BoardFile> Read(std::span<const Picture> pictures) const;

  enum class Role : uint8_t { kFree, kQueen, kBlocked };
  using Roles = std::map<char, Role>;

 private:
  Roles named_;
  std::vector<std::pair<std::string, std::string>> stand_ins_;
};

}  // namespace nqueens::boards
