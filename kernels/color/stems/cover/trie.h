#pragma once

#include <vector>

#include "kernels/color/stems/cover/draft.h"
#include "kernels/color/stems/cover/prices.h"

namespace nqueens::color::stems {

// The frontiers that lead to some stems. Each is grown from a parent that has one row less, and the
// root has none. Every change is paid for in the draft.
class Trie {
 public:
  Trie(const Prices& prices, Draft& draft);

  bool Has(Rows rows) const { return nodes_[rows].parent != kNone; }
  Rows ParentOf(Rows rows) const { return nodes_[rows].parent; }

  // About what Add would pay.
  float PriceOf(Rows rows) const { return Cheapest(rows, 0, HUGE_VALF).price; }

  // These add the ancestors that are missing, and remove those that are left without a child.
  void Add(Rows rows) { Add(rows, kNone); }
  void Remove(Rows rows);

  // Two moves, at a node that is not the root. The first finds other parents for all its children.
  // The second gives it a new parent, which then takes what other children it can serve better.
  void Dissolve(Rows node);
  void Adopt(Rows node);

 private:
  static constexpr Rows kNone = UINT32_MAX;

  struct Node {
    Rows parent = kNone;
    uint32_t children = 0;
  };
  struct Offer {
    Rows parent;
    float price;
  };

  Offer Cheapest(Rows rows, int look_back, float limit, Rows shunned = kNone) const;
  void Add(Rows rows, Rows shunned);
  void Hang(Rows rows, Rows parent);
  void Release(Rows parent);

  const Prices& prices_;
  Draft& draft_;
  std::vector<Node> nodes_;  // By rows.
};

}  // namespace nqueens::color::stems
