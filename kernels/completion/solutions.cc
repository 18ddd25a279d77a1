#include "kernels/completion/solutions.h"

#include <algorithm>
#include <numeric>
#include <random>

#include "kernels/tree/lines/residue.h"

namespace nqueens::completion {
namespace {

using tree::Residue;

// A row tries the column of its own index first. The solution goes by indices.
bool Walk(const Residue& node, Solution& solution, const SolutionVisitor& visit) {
  if (node.IsFull()) return visit(solution);
  if (!node.ReachesAllColumns()) return true;
  const int row = node.TightestRow();
  for (ColumnSet moves = std::rotr(node.open[row], row); moves != 0; moves &= moves - 1) {
    const int column = (FirstColumn(moves) + row) % kMaxConstrainedSize;
    solution[row] = column;
    if (!Walk(node.With({row, column}), solution, visit)) return false;
  }
  return true;
}

// After Sosic and Gu: rows swap their columns, which stay a permutation, until no diagonal has two.
class LocalSearch {
 public:
  explicit LocalSearch(int n) : n_(n), columns_(n) {}

  const Solution& Solve() {
    do {
      Scatter();
    } while (!Mend());
    return columns_;
  }

  // Frees some rows, spread evenly; each keeps its column as the one of its own index.
  Residue Loosen() {
    Residue residue = {std::min(n_, kMaxConstrainedSize)};
    for (int i = 0; i < residue.size; ++i) {
      const int row = residue.row_places[i] = i * n_ / residue.size;
      residue.column_places[i] = columns_[row];
      Add(row, -1);
    }
    for (int i = 0; i < residue.size; ++i) {
      for (int j = 0; j < residue.size; ++j) {
        if (Attackers(residue.row_places[i], residue.column_places[j]) == 0)
          residue.open[i] |= OnlyColumn(j);
      }
    }
    return residue;
  }

 private:
  int Below(int limit) { return static_cast<int>(random_() % limit); }
  int Attackers(int row, int column) const {
    return rising_[row + column] + falling_[n_ + row - column];
  }

  void Add(int row, int queens) {
    rising_[row + columns_[row]] += queens;
    falling_[n_ + row - columns_[row]] += queens;
  }

  // Nearly every row finds a safe column among a few random ones.
  void Scatter() {
    constexpr int kTries = 128;
    std::iota(columns_.begin(), columns_.end(), 0);
    rising_.assign(2 * n_, 0);
    falling_.assign(2 * n_, 0);
    for (int row = 0; row < n_; ++row) {
      int other = row + Below(n_ - row);
      for (int tries = 1; tries < kTries && Attackers(row, columns_[other]) > 0; ++tries)
        other = row + Below(n_ - row);
      std::swap(columns_[row], columns_[other]);
      Add(row, 1);
    }
  }

  // A swap is kept only if it leaves both queens safe, so one pass is enough.
  bool Mend() {
    constexpr int kTries = 10'000;
    for (int row = 0; row < n_; ++row) {
      for (int tries = 0; Attackers(row, columns_[row]) > 2; ++tries) {
        if (tries == kTries) return false;
        const int other = (row + 1 + Below(n_ - 1)) % n_;
        Swap(row, other);
        if (Attackers(row, columns_[row]) + Attackers(other, columns_[other]) > 4) Swap(row, other);
      }
    }
    return true;
  }

  void Swap(int one, int other) {
    for (const int row : {one, other}) Add(row, -1);
    std::swap(columns_[one], columns_[other]);
    for (const int row : {one, other}) Add(row, 1);
  }

  int n_;
  Solution columns_;
  std::vector<int> rising_;
  std::vector<int> falling_;
  std::mt19937 random_;
};

}  // namespace

void VisitCompletions(const Problem& problem, const SolutionVisitor& visit) {
  Solution solution(problem.n);
  Walk(Residue::Of(problem), solution, visit);
}

void VisitLargeBoard(int n, const SolutionVisitor& visit) {
  LocalSearch search(n);
  Solution whole = search.Solve();
  const Residue loose = search.Loosen();
  Solution part(loose.size);
  Walk(loose, part, [&](const Solution& columns) {
    for (int i = 0; i < loose.size; ++i)
      whole[loose.row_places[i]] = loose.column_places[columns[i]];
    return visit(whole);
  });
}

}  // namespace nqueens::completion
