#include "client/boards/layouts.h"

namespace nqueens::boards {
namespace {

// A list of pairs or of columns lies within one group, or else has a group for each item. So
// numbers are never paired up across lines.
class LayoutReader {
 public:
  LayoutReader(const Numbers& numbers, int origin, int n)
      : numbers_(numbers), origin_(origin), n_(n) {}

  void Read(std::string_view layout, Document& document) {
    const bool has_size = layout.starts_with("size-") || layout == "queens-blocks";
    const bool has_count = layout.find("count-") != std::string::npos;
    const int boards = layout == "cases" || layout == "count-sizes" ? Next() : -1;
    const bool may_repeat =
        boards >= 0 || layout == "sizes" || layout.ends_with("columns") || (has_size && has_count);
    do {
      const bool is_upright = numbers_.groups.size() == numbers_.values.size();
      board_ = {has_size || layout.ends_with("sizes") ? Next()
                : layout != "columns"                 ? n_
                : is_upright                          ? Left()
                                                      : LeftInGroup()};
      Require(n_ == kUnknownSize || board_.n == n_, line_, "the size is not ", n_);
      if (layout.ends_with("sizes")) {
        Require(!role_ && (is_upright || numbers_.groups.size() == 1) &&
                    (board_.n <= kMaxBoardSize || numbers_.values.size() == 1),
                line_, "it is not a size that can be counted");
      } else if (layout.ends_with("columns")) {
        Require(is_upright || LeftInGroup() == board_.n, line_, "it does not have ", board_.n,
                " columns");
        for (int row = 0; row < board_.n; ++row) {
          if (const int column = Next(); column != origin_ - 1)
            Add(Role::kQueen, row + origin_, column);
        }
      } else {
        if (layout == "queens-blocks") Pairs(Role::kQueen, Next());
        const int count = layout == "cases"                        ? 1
                          : has_count || layout == "queens-blocks" ? Next()
                                                                   : (Left() + 1) / 2;
        Pairs(layout.ends_with("blocks") ? Role::kBlocked : Role::kQueen, count);
      }
      document.Add(std::move(board_), line_, origin_, std::max(n_, kMaxCompletionSize));
    } while (may_repeat && !IsAtEnd());
    Require(Left() == 0 || (may_repeat && IsAtEnd()), line_,
            "the layout ends here, but more numbers follow");
    Require(boards < 0 || boards == std::ssize(document.boards), line_, "there are not ", boards,
            " boards");
  }

 private:
  int Left() const { return static_cast<int>(numbers_.values.size()) - next_; }
  int LeftInGroup() const { return Left() == 0 ? 0 : numbers_.groups[group_].end - next_; }

  // "0", or "0 0", may follow the last board.
  bool IsAtEnd() const {
    return Left() <= 2 && Left() == LeftInGroup() &&
           std::count(numbers_.values.end() - Left(), numbers_.values.end(), 0) == Left();
  }

  int Next() {
    Require(Left() > 0, line_, "the numbers end too soon");
    line_ = numbers_.groups[group_].line;
    role_ = numbers_.groups[group_].role;
    group_ += LeftInGroup() == 1 ? 1 : 0;
    return numbers_.values[next_++];
  }

  void Add(Role role, int row, int column) {
    Require(role_.value_or(role) == role, line_, "its heading says otherwise");
    (role == Role::kQueen ? board_.queens : board_.blocks)
        .push_back({row - origin_, column - origin_});
  }

  void Pairs(Role role, int count) {
    Require(count >= 0, line_, "a count cannot be negative");
    const bool is_one_group = LeftInGroup() / 2 >= count;
    for (int i = 0; i < count; ++i) {
      const bool is_own_group =
          LeftInGroup() == 2 &&
          (next_ == 0 || (group_ > 0 && numbers_.groups[group_ - 1].end == next_));
      const int row = Next();
      Require(is_one_group || is_own_group, line_, "it does not have one pair of numbers");
      Add(role, row, Next());
    }
  }

  const Numbers& numbers_;
  int origin_;
  int n_;
  int next_ = 0;
  size_t group_ = 0;
  int line_ = 0;  // And the role, of the last number.
  std::optional<Role> role_;
  Constraints board_;
};

}  // namespace

void ReadLayout(const Numbers& numbers, std::string_view layout, int origin, int n,
                Document& document) {
  document.boards.clear();
  document.last_lines.clear();
  LayoutReader(numbers, origin, n).Read(layout, document);
}

}  // namespace nqueens::boards
