// Sequential importance sampling with resampling. A population of partial placements grows row by
// row, and is thinned to a fixed size. The product of its growth factors has the number of
// solutions as its mean.
#include "kernels/search/monte_carlo.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <thread>

#include "kernels/board/board.h"

namespace nqueens::search {
namespace {

constexpr int kPopulations = 64;
constexpr double kMostStandardErrors = 6;
// Beyond this the populations' guesses are far from normal.
constexpr double kLargestRelativeError = 0.02;

// A queen's bit in `rising` is its column plus its row, and in `falling` its column plus the rows
// below it.
template <typename Diagonals>
struct Particle {
  ColumnSet columns = 0;
  Diagonals rising = 0;
  Diagonals falling = 0;
};

// The tightest go first, and then those nearest the middle, whose queens attack most.
std::vector<int> RowOrderOf(const Board& board) {
  std::vector<int> rows(board.n());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::sort(rows, {}, [&](int row) {
    return std::tuple(std::popcount(board.OpenIn(row)), std::abs(2 * row + 1 - board.n()), row);
  });
  return rows;
}

template <typename Diagonals>
double GrowPopulation(const Board& board, size_t size, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<Particle<Diagonals>> parents(1);
  std::vector<Particle<Diagonals>> children;
  double weight = 1;  // How many placements each particle stands for.
  for (const int row : RowOrderOf(board)) {
    const int below = board.n() - 1 - row;
    const auto open = [&](const Particle<Diagonals>& parent) {
      return board.OpenIn(row) &
             ~(parent.columns |
               static_cast<ColumnSet>(parent.rising >> row | parent.falling >> below));
    };
    size_t all = 0;
    for (const auto& parent : parents) all += std::popcount(open(parent));
    // One child is drawn from each stretch of so many.
    const double stride = std::max(1.0, static_cast<double>(all) / static_cast<double>(size));
    const auto draw = [&] {
      const double within = stride > 1 ? static_cast<double>(random() >> 11) * 0x1p-53 : 0;
      return static_cast<size_t>((static_cast<double>(children.size()) + within) * stride);
    };
    children.clear();
    size_t next = draw();
    size_t passed = 0;
    for (const auto& parent : parents) {
      const ColumnSet squares = open(parent);
      const size_t end = passed + std::popcount(squares);
      for (; next < end; next = draw()) {
        ColumnSet rest = squares;
        for (size_t skipped = passed; skipped < next; ++skipped) rest &= rest - 1;
        const ColumnSet queen = rest & -rest;
        children.push_back({parent.columns | queen, parent.rising | Diagonals{queen} << row,
                            parent.falling | Diagonals{queen} << below});
      }
      passed = end;
    }
    weight *= stride;
    parents.swap(children);
  }
  return weight * static_cast<double>(parents.size());
}

// Seconds of work for a count that takes weeks, and a moment for the others.
size_t PopulationSizeFor(const Problem& problem) {
  constexpr int kLeastRecord = 26;
  return problem.n >= kLeastRecord && problem.blocked.empty() ? 200'000 : 10'000;
}

}  // namespace

bool Guess::Admits(double count) const {
  return std::abs(count - solutions) <= kMostStandardErrors * standard_error + 1e-9 * solutions;
}

std::optional<Guess> GuessSolutions(const Problem& problem, uint64_t seed, int threads) {
  if (problem.method > Method::kSearch || IsExcerpt(problem)) return std::nullopt;
  const Board board(problem);
  const auto grow =
      problem.n <= kMaxBoardSize ? GrowPopulation<uint64_t> : GrowPopulation<__uint128_t>;
  std::array<double, kPopulations> guesses = {};
  std::vector<std::jthread> crew;
  threads = std::clamp(threads, 1, kPopulations / 8);  // Each holds 10 MB.
  crew.reserve(threads);
  for (int first = 0; first < threads; ++first) {
    crew.emplace_back([&, first] {
      for (int i = first; i < kPopulations; i += threads)
        guesses[i] = grow(board, PopulationSizeFor(problem), seed * kPopulations + i);
    });
  }
  crew.clear();
  const double mean = std::reduce(guesses.begin(), guesses.end()) / kPopulations;
  double squares = 0;
  for (const double guess : guesses) squares += (guess - mean) * (guess - mean);
  const double error = std::sqrt(squares / (kPopulations - 1) / kPopulations);
  if (error >= kLargestRelativeError * mean) return std::nullopt;
  // Where hardly anything was thinned out, all populations may miss the same few solutions.
  return Guess{mean, std::max(error, std::sqrt(mean / kPopulations))};
}

}  // namespace nqueens::search
