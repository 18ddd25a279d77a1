#pragma once

#include "kernels/color/join/class_join.h"

namespace nqueens::color {

// Counts the leaves of both colors in every term, as a program that shares no tables would visit
// them.
class LeafCounter final : public TermKernel {
 protected:
  size_t StripWidth(std::span<const Term> /*family*/, size_t /*even_sets*/) const override {
    return 512;
  }

  absl::StatusOr<Count> SumStrips(std::span<const Strip> strips, const StopSignal& stop) override {
    Count sum;
    std::array<uint64_t, 2> leaves = {};
    for (const Strip& strip : strips) {
      for (size_t i = 0; i < kColors.size(); ++i) {
        if (!strip.Keeps(kColors[i])) leaves[i] = LeavesOf(strip, kColors[i], stop);
        sum += Count(leaves[i]);
      }
    }
    return sum;
  }

 private:
  uint64_t LeavesOf(const Strip& strip, Color color, const StopSignal& stop) {
    cache_.Trim(100 << 20);
    table_.Reset(strip, 0);
    const Filling filling = FillingOf(strip.term, color);
    // Such a color has few leaves, which are slow to count: only their time is charged.
    if (filling == Filling::kTally) return 0;
    join_.Fill(ClassPair(strip, color, cache_, stop, table_), filling);
    uint64_t leaves = 0;
    for (size_t row = 0; row < strip.even_sets.size(); ++row) {
      for (size_t column = 0; column < strip.odd_sets.size(); ++column) {
        if (strip.term.WeightOf({strip.even_sets[row], strip.odd_sets[column]}) == 0) continue;
        leaves += table_.Row(row)[column];
      }
    }
    return leaves;
  }

  PlacementCache cache_;
  ClassJoin join_{1 << 22};
  Table table_;
};

}  // namespace nqueens::color
