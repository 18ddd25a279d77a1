// Times tables that are spread evenly through the work of some boards, for tests/bench/refit:
//
//   time_tables CUT TABLES N...
//
// Each line has a fit's name, the cost of one table, the factor by which the fit's prediction is
// multiplied, the table's share of its board's time, and the fit's terms.
#include <ctime>
#include <iostream>

#include "absl/strings/str_join.h"
#include "kernels/color/families/join/class_join.h"
#include "kernels/color/families/tally/tally.h"
#include "kernels/color/position.h"
#include "tests/bench/table_sample.h"

namespace nqueens::color {
namespace {

struct Timing {
  const char* fit;
  double seconds;
  double factor;
  double copies;  // How many such tables of its board it stands for.
  std::string terms;
};

double SecondsOf(const std::function<void()>& run) {
  const std::clock_t start = std::clock();
  run();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

std::vector<Timing> TimeUnits(const Problem& problem, int tables) {
  constexpr Weight kLongEnough = 0.01;
  static const auto counter = stems::MakeColorCounter(stems::FrontierBytes(kDefaultKernelMemory));
  static TableTimer timer(*counter);
  std::vector<Timing> timings;
  for (const SampledTable& table : SampleTables(problem, tables)) {
    const auto [seconds, scale] = timer.Time(table, kLongEnough);
    timings.push_back({table.tile.sides[table.side].is_crowded ? "listing" : "counting",
                       seconds * scale, 1e-9 * table.cost().entries, table.copies,
                       absl::StrJoin(table.cost().terms, " ")});
  }
  return timings;
}

// Of each table, one strip is timed.
std::vector<Timing> TimeFamilies(const Problem& problem, int tables) {
  const int n = problem.n;
  PlacementCache cache;
  ClassJoin join(KernelOptions().memory_bytes / 4 / kStreamBytes);
  std::mt19937 random;
  const StopSignal never;
  std::vector<Timing> timings;
  while (std::ssize(timings) < tables) {
    const std::vector<Term> family =
        TermsAt(problem, kNoObstacles, LeaderOf(n, random() & LowBits(n)));
    if (family.empty() || family.front().IsSurelyZero()) continue;
    const Term& term = family.front();
    const std::vector<HalfSet> even_sets = term.EvenSets();
    const std::vector<HalfSet> odd_sets = term.OddSets(0, kHalfSetEnd);
    const Strip strip = {term, even_sets,
                         std::span(odd_sets).first(std::min(kWidestStrip, odd_sets.size()))};
    const double strips =
        static_cast<double>(odd_sets.size()) / static_cast<double>(strip.odd_sets.size());
    std::array<Table, 2> filled;
    for (const Color color : kColors) {
      Table& table = filled[static_cast<size_t>(color)];
      const auto fill = [&] {
        table.Reset(strip, 0);
        if (IsOverfull(term, color)) return TallyTable(strip, color, never, table);
        join.Fill(ClassPair(strip, color, cache, never, table), FillingOf(term, color));
      };
      // A real count has the lists of its neighbors at hand.
      if (!IsOverfull(term, color)) fill();
      timings.push_back({IsOverfull(term, color) ? "kTallyingFit" : "kJoiningFit",
                         strips * SecondsOf(fill), 1, 1, absl::StrJoin(TermsOf(term, color), " ")});
    }
    timings.push_back(
        {"kDotFit", strips * SecondsOf([&] { WeightedDot(strip, filled[0], filled[1]); }),
         term.RectangleShare(), 1, absl::StrJoin({1.0, TermsOf(term, Color::kWhite)[1]}, " ")});
    cache.Trim(KernelOptions().memory_bytes / 2);
  }
  return timings;
}

}  // namespace
}  // namespace nqueens::color

int main(int argc, char** argv) {
  const std::optional<nqueens::Cut> cut =
      argc < 4 ? std::nullopt : nqueens::color::CutNamed(argv[1]);
  if (!cut) {
    std::cerr << "usage: time_tables CUT TABLES N...\n";
    return 2;
  }
  const auto time = HasUnits(*cut) ? nqueens::color::TimeUnits : nqueens::color::TimeFamilies;
  for (int i = 3; i < argc; ++i) {
    const auto timings = time(WithCut({std::atoi(argv[i])}, *cut), std::atoi(argv[2]));
    double total = 0;
    for (const auto& timing : timings) total += timing.copies * timing.seconds;
    for (const auto& [fit, seconds, factor, copies, terms] : timings)
      std::cout << fit << ' ' << seconds << ' ' << factor << ' ' << copies * seconds / total << ' '
                << terms << '\n';
  }
}
