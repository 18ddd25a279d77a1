#include "tests/support/clusters.h"

#include <map>
#include <set>

#include "tests/support/color.h"
#include "tests/support/devices.h"

namespace nqueens::color {
namespace {

// The white queens' rows and columns.
using Lines = std::pair<RowSet, RowSet>;

std::set<Lines> OrbitOf(int n, Lines lines) {
  // A mirror swaps the colors of an even board.
  const RowSet swap = n % 2 == 0 ? LowBits(n) : 0;
  std::set<Lines> orbit;
  for (int step = 0; step < 4; ++step) {
    orbit.insert(lines = {Reversed(lines.first ^ swap, n), lines.second ^ swap});
    orbit.insert(lines = {lines.second, lines.first});
  }
  return orbit;
}

// What a walk along the whole line gives each pair of lines.
std::map<Lines, int> WeightsByWalking(const Problem& problem) {
  const Clustering clustering(problem);
  const Place end = Place::FromKey(WholeOf(problem)[0].end);
  std::map<Lines, int> weights;
  for (auto part = FirstPart(clustering, {}, end); part;
       part = FirstPart(clustering, part->after(), end)) {
    const Cluster cluster = part->after().cluster;
    const Box tile = clustering.WholeBox(cluster);
    for (const HalfSet even : part->unit.even_halves()) {
      for (const HalfSet odd : SubsetsOfSize(problem.n / 2, cluster.size)) {
        const int weight =
            clustering.OrbitWeight(cluster) * clustering.ColumnWeight(cluster, {even, odd});
        for (const HalfSet even_rows : tile.halves[0].Members()) {
          for (const HalfSet odd_rows : tile.halves[1].Members()) {
            weights[{RowsOf({even_rows, odd_rows}), RowsOf({even, odd})}] += weight;
          }
        }
      }
    }
  }
  return weights;
}

std::vector<std::pair<Cut, int>> AllDivisions(int n) {
  std::vector<std::pair<Cut, int>> divisions;
  for (const Cut cut : {Cut::kClusters, Cut::kTransposed}) {
    for (const int lines : AllowedOuterLines(n)) divisions.emplace_back(cut, lines);
  }
  return divisions;
}

TEST(Clusters, WeightsCoverEveryOrbitOfSmallBoardsOnce) {
  for (int n = 1; n <= 11; ++n) {
    std::vector<RowSet> feasible;
    for (RowSet set = 0; set <= LowBits(n); ++set) {
      if (IsFeasible(n, set)) feasible.push_back(set);
    }
    for (const auto& [cut, lines] : AllDivisions(n)) {
      auto weights = WeightsByWalking({.n = n, .cut = cut, .outer_lines = lines});
      for (const RowSet rows : feasible) {
        for (const RowSet columns : feasible) {
          if (SizeOf(rows) != SizeOf(columns)) continue;
          int excess = 0;
          for (const Lines& image : OrbitOf(n, {rows, columns})) excess += weights[image] - 1;
          ASSERT_EQ(excess, 0) << n << " " << lines << " " << rows << " " << columns;
        }
      }
    }
  }
}

int WeightOf(const Clustering& clustering, Lines lines) {
  const Halves columns = HalvesOf(lines.second);
  const Cluster cluster = {SizeOf(columns.odd), lines.first & clustering.central_rows()};
  const HalfSet leader = std::min(columns.even, TwinOf(clustering.n(), columns).even);
  return clustering.OrbitWeight(cluster) * clustering.ColumnWeight(cluster, columns) *
         static_cast<int>(std::ranges::count(clustering.UnitAt(cluster, leader), columns.even));
}

// Small boards have no central lines at the larger choices. Random sets seldom tie, so some are
// drawn from the images of the rows.
TEST(Clusters, WeightsCoverRandomOrbitsOfEveryBoardOnce) {
  std::mt19937 random(1);
  for (int n = 12; n <= 32; ++n) {
    for (const auto& [cut, lines] : AllDivisions(n)) {
      const Clustering clustering({.n = n, .cut = cut, .outer_lines = lines});
      for (int trial = 0; trial < 2000; ++trial) {
        const int size = trial % 2 == 0 ? n / 4 : static_cast<int>(random() % (n / 2 + 1));
        const auto draw = [&] {
          return RowsOf(
              {RandomHalf(HalfWidth(n, 0), size + n % 2, random), RandomHalf(n / 2, size, random)});
        };
        const RowSet rows = draw();
        const std::array columns = {draw(), rows, Reversed(rows, n)};
        int excess = 0;
        for (const Lines& image : OrbitOf(n, {rows, columns[std::max(0, trial % 7 - 4)]})) {
          excess += WeightOf(clustering, image) - 1;
        }
        ASSERT_EQ(excess, 0) << n << " " << lines << " " << trial;
      }
    }
  }
}

TEST(Clusters, TilesOfOneSizeHoldEachRowSetOnce) {
  for (const int n : {20, 21}) {
    const Clustering clustering({.n = n, .cut = Cut::kClusters, .outer_lines = 4});
    const Cluster cluster = {5, 0x5A5A5 & clustering.central_rows()};
    for (int bits = 0; bits <= clustering.outer_rows(); ++bits) {
      std::multiset<RowSet> held;
      for (uint32_t first = 0; first >> clustering.outer_rows() == 0; first += 1U << bits) {
        const Box tile = clustering.BoxAt(cluster, {first, bits});
        for (const HalfSet even : tile.halves[0].Members()) {
          for (const HalfSet odd : tile.halves[1].Members()) held.insert(RowsOf({even, odd}));
        }
      }
      EXPECT_GT(held.size(), 1U);
      EXPECT_EQ(held.size(), clustering.WholeBox(cluster).size());
      EXPECT_EQ(held.size(), std::set(held.begin(), held.end()).size());
    }
  }
}

TEST(Clusters, KeysKeepTheirStoredFormat) {
  const Place place = {{1, 0x02030405}, 0x0607, 0x08090A};
  EXPECT_EQ(place.ToKey(), "\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0A");
  EXPECT_EQ(Place::FromKey(place.ToKey()), place);
}

// Stored campaigns rely on these sums of pieces of units. A change that moves work from one key to
// another leaves every whole count right, and fails only here.
TEST(Clusters, KeysKeepTheirStoredMeaning) {
  std::mt19937 random(2);
  std::vector<std::string> sums;
  for (const int n : {20, 21, 24, 27, 28, 29, 30}) {
    const Problem problem = {.n = n, .cut = Cut::kClusters, .outer_lines = 8};
    const Spans work = RandomPieceOfUnit(problem, n / 4, 4, random);
    sums.push_back(CountSpans(*CpuKernel("stems"), problem, work).ToString());
  }
  EXPECT_EQ(sums, (std::vector<std::string>{"6830", "55344", "3230016", "154996728", "1481665044",
                                            "2058758704", "15546853016"}));
}

TEST(ClusterPlanner, RefusesWhatDoesNotExist) {
  for (const Problem& problem : {
           Problem{.n = 20, .cut = Cut::kClusters},
           Problem{.n = 20, .cut = Cut::kClusters, .outer_lines = 7},
           Problem{.n = 20, .cut = Cut::kClusters, .outer_lines = 12},
           Problem{.n = 32, .cut = Cut::kClusters, .outer_lines = 6},
           Problem{.n = 20, .chunk = 1, .cut = Cut::kClusters, .outer_lines = 8},
           Problem{.n = 20, .method = Method::kSearch, .cut = Cut::kClusters, .outer_lines = 8},
           Problem{.n = 20, .outer_lines = 8},
       }) {
    EXPECT_TRUE(absl::IsInvalidArgument(MakePlanner(problem).status())) << problem.outer_lines;
  }
}

TEST(ClusterPlanner, AcceptsOnlyPlacesOnItsLine) {
  const auto planner = ValueOf(MakePlanner(ClustersProblem(28)));
  EXPECT_TRUE(planner->Accepts(planner->Whole().begin) && planner->Accepts(planner->Whole().end));
  for (const Key& key : {Key(7, '\0'), Key(10, '\xFF'), Place{{7, 1}}.ToKey(),
                         Place{{7, 0}, 0, (1 << 16) + 1}.ToKey()}) {
    EXPECT_FALSE(planner->Accepts(key));
  }
}

TEST(ClusterPlanner, CutsOffAboutWhatIsAsked) {
  for (const int n : {21, 28, 29, 32}) {
    const auto planner = ValueOf(MakePlanner(ClustersProblem(n)));
    Spans rest = {planner->Whole()};
    const Weight tenth = WeighAll(*planner, rest) / 10;
    for (int i = 0; i < 9; ++i) {
      EXPECT_NEAR(WeighAll(*planner, TakeFront(*planner, tenth, rest)), tenth, tenth / 100) << n;
    }
  }
}

TEST(ClusterPlanner, WeighsTheWholeAsTheSumOfItsUnits) {
  for (const int n : {17, 18}) {
    const Problem problem = ClustersProblem(n);
    const Clustering clustering(problem);
    const auto planner = ValueOf(MakePlanner(problem));
    const Place end = Place::FromKey(planner->Whole().end);
    Weight sum = 0;
    for (auto part = FirstPart(clustering, {}, end); part;
         part = FirstPart(clustering, part->after(), end)) {
      sum += part->unit.Measure(part->unit.numbers()).cost;
    }
    EXPECT_NEAR(planner->Weigh(planner->Whole()), sum, sum * 1e-9);
  }
}

TEST(ClusterPlanner, DividesALongUnit) {
  const auto planner = ValueOf(MakePlanner(ClustersProblem(32)));
  Spans rest = {planner->Whole()};
  TakeFront(*planner, WeighAll(*planner, rest) / 2, rest);
  int cuts_inside = 0;
  for (int part = 0; part < 20; ++part) {
    EXPECT_LT(WeighAll(*planner, TakeFront(*planner, 1, rest)), 60);
    cuts_inside += Place::FromKey(rest.front().begin).number != 0 ? 1 : 0;
  }
  EXPECT_GT(cuts_inside, 0);
}

}  // namespace
}  // namespace nqueens::color
