// What the grammars of board files are written with. A Refusal never leaves ParseBoards.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "re2/re2.h"

namespace nqueens::boards {

using Text = re2::StringPiece;

template <size_t kSize>
struct Literal {
  constexpr Literal(const char (&own)[kSize]) { std::copy_n(own, kSize, text); }  // NOLINT
  char text[kSize];
};

// Compiled once. It matches bytes, so that no text is invalid to it.
template <Literal kPattern>
const RE2& operator""_re() {
  static const RE2 pattern(kPattern.text, RE2::Latin1);
  return pattern;
}

struct Refusal : std::runtime_error {
  using runtime_error::runtime_error;
};

// Line 0 is the whole file.
template <typename... Pieces>
void Require(bool holds, int line, const Pieces&... cause) {
  if (!holds)
    throw Refusal(absl::StrCat(line > 0 ? absl::StrCat("line ", line, ": ") : "", cause...));
}

// Short and printable, for a message.
inline std::string Quoted(Text text) {
  std::string shown(text.substr(0, 40));
  RE2::GlobalReplace(&shown, "[^ -~]"_re, "?");
  return "'" + shown + (text.size() > 40 ? "...'" : "'");
}

}  // namespace nqueens::boards
