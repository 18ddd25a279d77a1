// A recount should not repeat a mistake, so it takes another way to every entry. It turns the board
// upside down, which gives it other diagonals, stems and covers; it places the closed rows in
// another order; and it stores the color that the first pass streams.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/color/stems/row_lines.h"

namespace nqueens::color::stems {

enum class Pass : uint8_t { kFirst, kRecount };

// The rows of one parity, as a pass sees them.
class RowView {
 public:
  RowView(int n, int parity, Pass pass)
      : n_(n), parity_(parity), is_turned_(pass == Pass::kRecount) {}

  RowLines lines() const { return {n_, is_turned_ ? (n_ + 1 - parity_) % 2 : parity_}; }

  // It also turns rows that were seen back into the true ones.
  HalfSet Of(HalfSet rows) const {
    return is_turned_ ? Reversed(rows, HalfWidth(n_, parity_)) : rows;
  }

 private:
  int n_;
  int parity_;
  bool is_turned_;
};

inline std::vector<int> OrderOfClosedRows(RowLines lines, HalfSet rows, Pass pass) {
  std::vector<int> order = lines.CenterOut(rows);
  for (size_t i = 1; pass == Pass::kRecount && i < order.size(); i += 2)
    std::swap(order[i - 1], order[i]);
  return order;
}

}  // namespace nqueens::color::stems
