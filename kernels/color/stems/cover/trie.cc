#include "kernels/color/stems/cover/trie.h"

#include "kernels/base/checked.h"
#include "kernels/color/stems/tuning.h"

namespace nqueens::color::stems {

Trie::Trie(const Prices& prices, Draft& draft)
    : prices_(prices), draft_(draft), nodes_(size_t{1} << prices.width()) {
  nodes_[0].parent = 0;
}

// A parent that is missing must be grown too. So many generations of that are searched, and the
// price of the one before is guessed.
Trie::Offer Trie::Cheapest(Rows rows, int look_back, float limit, Rows shunned) const {
  Offer best = {rows & (rows - 1), limit};
  for (const bool is_there : {true, false}) {
    for (Rows rest = rows; rest != 0; rest &= rest - 1) {
      const Rows parent = rows ^ (rest & -rest);
      float price = prices_.OfChild(parent);
      if (Has(parent) != is_there || price >= best.price || parent == shunned) continue;
      if (!is_there) {
        price = look_back == 0 ? price * kMissingParentFactor
                               : price * draft_.Noise(kParentNoise) +
                                     Cheapest(parent, look_back - 1, best.price).price;
      }
      if (price < best.price) best = {parent, price};
    }
  }
  return best;
}

void Trie::Add(Rows rows, Rows shunned) {
  if (Has(rows)) return;
  const Rows parent = Cheapest(rows, 1, HUGE_VALF, shunned).parent;
  Add(parent, shunned);
  Hang(rows, parent);
}

void Trie::Hang(Rows rows, Rows parent) {
  NQUEENS_ASSERT(!Has(rows) && Has(parent) && SizeOf(rows ^ parent) == 1);
  draft_.Set(nodes_[rows].parent, parent);
  draft_.Set(nodes_[parent].children, nodes_[parent].children + 1);
  draft_.Pay(prices_.OfChild(parent));
}

void Trie::Remove(Rows rows) {
  if (rows == 0) return;
  const Rows parent = ParentOf(rows);
  draft_.Set(nodes_[rows].parent, kNone);
  draft_.Pay(-prices_.OfChild(parent));
  Release(parent);
}

void Trie::Release(Rows parent) {
  draft_.Set(nodes_[parent].children, nodes_[parent].children - 1);
  if (nodes_[parent].children == 0) Remove(parent);
}

void Trie::Dissolve(Rows node) {
  Rows orphans = 0;
  for (Rows rest = LowBits(prices_.width()) ^ node; rest != 0; rest &= rest - 1) {
    if (ParentOf(node | (rest & -rest)) != node) continue;
    orphans |= rest & -rest;
    Remove(node | (rest & -rest));
  }
  for (; orphans != 0; orphans &= orphans - 1) Add(node | (orphans & -orphans), node);
}

void Trie::Adopt(Rows node) {
  const Rows parent = node ^ Deposited(1U << draft_.Below(SizeOf(node)), node);
  if (Has(parent)) return;
  Add(parent);
  // It is held meanwhile, as if by one more child.
  draft_.Set(nodes_[parent].children, 1);
  for (Rows rest = LowBits(prices_.width()) ^ parent; rest != 0; rest &= rest - 1) {
    const Rows child = parent | (rest & -rest);
    if (!Has(child)) continue;
    const Rows old = ParentOf(child);
    if (child != node && nodes_[old].children > 1 &&
        prices_.OfChild(old) <= prices_.OfChild(parent))
      continue;
    Remove(child);
    Hang(child, parent);
  }
  Release(parent);
}

}  // namespace nqueens::color::stems
