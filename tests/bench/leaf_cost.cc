// Prints the join's CPU nanoseconds for each leaf of non-zero weight, over blocks of row sets that
// are spread evenly through a campaign's work:
//
//   leaf_cost N BLOCKS SECONDS_EACH
#include <ctime>
#include <iostream>

#include "kernels/color/join/dense_join.h"
#include "kernels/color/join/join.h"
#include "kernels/color/join/sparse_join.h"
#include "kernels/methods.h"

namespace nqueens::color {
namespace {

class LeafCounter final : public TermKernel {
 protected:
  size_t StripWidth(const Term& /*term*/, size_t /*even_sets*/) const override { return 512; }

  absl::StatusOr<Count> SumStrips(std::span<const Strip> strips, const StopSignal& stop) override {
    const Strip& strip = strips.front();
    // Lopsided terms have few leaves, which are slow to count this way: only their time is charged.
    if (std::abs(2 * strip.term.Queens(Color::kWhite) - strip.term.n()) >= 7) return Count();
    uint64_t leaves = 0;
    for (const Color color : {Color::kWhite, Color::kBlack}) {
      table_.Reset(strip, 0, 0);
      const ClassPair pair(strip, color, cache_, stop, table_);
      2 * pair.queens() >= pair.n() + 4 ? sparse_.Fill(pair) : dense_.Fill(pair);
      for (size_t row = 0; row < strip.even_sets.size(); ++row) {
        for (size_t column = 0; column < strip.odd_sets.size(); ++column) {
          if (strip.term.WeightOf({strip.even_sets[row], strip.odd_sets[column]}) == 0) continue;
          leaves += table_.Row(row)[column];
        }
      }
    }
    return Count(leaves);
  }

 private:
  PlacementCache cache_;
  DenseJoin dense_;
  SparseJoin sparse_{1 << 22};
  Table table_;
};

double NanosecondsPerLeaf(const Problem& problem, int blocks, Weight size) {
  const auto planner = MakePlanner(problem).value();
  const auto join = MakeJoinKernel({});
  LeafCounter counter;
  double leaves = 0;
  std::clock_t ticks = 0;
  for (int block = 0; block < blocks; ++block) {
    Spans rest = {planner->Whole()};
    TakeFront(*planner, WeighAll(*planner, rest) * (block + 0.5) / blocks, rest);
    const Spans work = TakeFront(*planner, size, rest);
    const std::clock_t start = std::clock();
    join->Run(problem, work, {}).IgnoreError();
    ticks += std::clock() - start;
    leaves += counter.Run(problem, work, {}).value().count.ToDouble();
  }
  return 1e9 * static_cast<double>(ticks) / CLOCKS_PER_SEC / leaves;
}

}  // namespace
}  // namespace nqueens::color

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: leaf_cost N BLOCKS SECONDS_EACH\n";
    return 2;
  }
  std::cout << nqueens::color::NanosecondsPerLeaf({std::atoi(argv[1])}, std::atoi(argv[2]),
                                                  std::atof(argv[3]))
            << '\n';
}
