// The ways in which bare numbers can spell boards.
#pragma once

#include "client/boards/document.h"

namespace nqueens::boards {

inline constexpr std::array<const char*, 14> kLayouts = {
    "sizes",        "count-sizes",       "columns",           "size-columns", "queens",
    "size-queens",  "count-queens",      "size-count-queens", "blocks",       "size-blocks",
    "count-blocks", "size-count-blocks", "queens-blocks",     "cases"};

// Stands in for a size that nothing gives, to see whether a layout would fit.
inline constexpr int kUnknownSize = kMaxCompletionSize + 1;

struct Numbers {
  // Those of a line, or of a pair of brackets.
  struct Group {
    int end;
    int line;
    std::optional<Role> role;  // By a heading.
  };

  std::vector<int> values;
  std::deque<Group> groups;
};

// Replaces the document's boards, or refuses the numbers.
void ReadLayout(const Numbers& numbers, std::string_view layout, int origin, int n,
                Document& document);

}  // namespace nqueens::boards
