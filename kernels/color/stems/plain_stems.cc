// The four steps of the stem method, written to be read. The tests hold it to reference.cc, and the
// tuned kernels to both.
//
// The reference places every queen of every row set. Here row sets that differ only in their two
// outermost open rows share all other queens, and those two are counted 64 placements at a time.
#include "kernels/color/stems/plain_stems.h"

#include <array>
#include <map>
#include <vector>

#include "kernels/color/stems/placement.h"

namespace nqueens::color::stems {
namespace {

// Placements by the columns that they use, of the class that is being placed.
using Frontier = std::map<HalfSet, std::vector<Placement>>;

// Steps 1 and 2: adds a queen in each of the rows, in every way.
Frontier Grow(Frontier frontier, Squares squares, std::span<const int> rows, HalfSet columns) {
  for (const int row : rows) {
    Frontier children;
    for (const auto& [taken, parents] : frontier) {
      for (HalfSet free = columns ^ taken; free != 0; free &= free - 1) {
        const Placement square = squares.Through(row, std::countr_zero(free));
        for (const Placement parent : parents) {
          if (!LeavesFree(parent, square)) continue;
          children[taken | (free & -free)].push_back(
              {parent.rising ^ square.rising, parent.falling ^ square.falling});
        }
      }
    }
    frontier = std::move(children);
  }
  return frontier;
}

// Step 3: for each diagonal, which of up to 64 placements leave it free.
class Slices {
 public:
  Slices(Squares squares, std::span<const Placement> placements) : squares_(squares) {
    for (size_t i = 0; i < placements.size(); ++i) {
      for (int diagonal = 0; diagonal <= kLastDiagonal; ++diagonal) {
        rising_[diagonal] |= uint64_t{placements[i].rising >> diagonal & 1} << i;
        falling_[diagonal] |= uint64_t{placements[i].falling >> diagonal & 1} << i;
      }
    }
  }

  uint64_t LeavingFree(int row, int column) const {
    return rising_[squares_.Rising(row, column)] & falling_[squares_.Falling(row, column)];
  }

 private:
  Squares squares_;
  std::array<uint64_t, kLastDiagonal + 1> rising_ = {};
  std::array<uint64_t, kLastDiagonal + 1> falling_ = {};
};

// A half that ends a stem: its two last rows, and its entries by their columns.
struct Ending {
  int member;
  int first_row;
  int second_row;
  std::map<HalfSet, Entry> entries = {};
};

// Step 4.
void CountPairs(const Slices& slices, HalfSet taken, int width, Ending& ending) {
  for (int first = 0; first < width; ++first) {
    for (int second = 0; second < width; ++second) {
      const HalfSet both = 1U << first | 1U << second;
      const bool attack =
          std::abs(first - second) == std::abs(ending.first_row - ending.second_row);
      if (first == second || (both & taken) != 0 || attack) continue;
      ending.entries[taken | both] += std::popcount(slices.LeavingFree(ending.first_row, first) &
                                                    slices.LeavingFree(ending.second_row, second));
    }
  }
}

class PlainStemCounter final : public ColorCounter {
 public:
  int lanes() const override { return 2; }

  absl::Status Count(const ColorTask& task, const StopSignal& /*stop*/, Deliver deliver) override {
    const RowLines closed = {task.n, task.closed_parity};
    const RowLines open = {task.n, 1 - task.closed_parity};
    const Squares squares(task.n, open.parity, 1);
    const int width = task.n / 2;
    const std::vector<Placement> roots =
        Grow({{0, {Placement()}}}, Squares(task.n, closed.parity, 0),
             closed.CenterOut(task.closed_rows), task.closed_columns)[task.closed_columns];

    std::map<std::vector<int>, std::vector<Ending>> endings_by_stem;
    for (int member = 0; const HalfSet half : task.plan->members) {
      const std::vector<int> rows = open.CenterOut(half);
      endings_by_stem[{rows.begin(), rows.end() - 2}].push_back(
          {member++, rows.end()[-2], rows.back()});
    }
    for (auto& [stem, endings] : endings_by_stem) {
      for (const auto& [taken, group] : Grow({{0, roots}}, squares, stem, LowBits(width))) {
        for (size_t first = 0; first < group.size(); first += 64) {
          const Slices slices(
              squares, std::span(group).subspan(first, std::min<size_t>(64, group.size() - first)));
          for (Ending& ending : endings) CountPairs(slices, taken, width, ending);
        }
      }
      for (Ending& ending : endings) {
        std::vector<Entry> line;
        for (const HalfSet columns : task.wanted->sets()) line.push_back(ending.entries[columns]);
        deliver(ending.member, line.data());
      }
    }
    return absl::OkStatus();
  }
};

}  // namespace

std::unique_ptr<ColorCounter> MakePlainStemCounter() {
  return std::make_unique<PlainStemCounter>();
}

}  // namespace nqueens::color::stems
