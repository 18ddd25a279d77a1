// Lays out a step's tiles as the programs take them.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "kernels/color/stems/gpu/arguments.h"
#include "kernels/color/stems/side_view.h"
#include "kernels/color/tiles/unit.h"
#include "kernels/planner.h"

namespace nqueens::color::stems::gpu {

struct NodeRange {
  uint32_t first = 0;
  uint32_t size = 0;
};

// One side of a tile. Tiles that have the same rows share it.
struct ColorLayout {
  uint32_t tasks() const { return closed_halves.size(); }
  uint32_t halves() const { return open_halves.size(); }
  uint32_t TaskOf(HalfSet rows) const {
    return std::ranges::lower_bound(closed_halves, rows) - closed_halves.begin();
  }
  uint32_t FirstEntryOf(HalfSet columns) const {
    return SubsetRanks()[columns] * tasks() * halves();
  }

  int closed_parity = 0;
  std::vector<HalfSet> closed_halves;  // By task, in rising order.
  std::vector<Link> links;
  std::vector<HalfSet> open_halves = {};  // By position.
  std::vector<uint32_t> positions = {};   // By link.
  int open_parity = 0;                    // As the pass sees it.
  uint32_t sets = 0;                      // Of odd columns.
  bool has_stems = false;
  // By depth: a node for each task; then the trie that all tasks share.
  std::vector<NodeRange> closed = {};
  std::vector<NodeRange> open = {};
};

// Fills some of a table: its tasks from `first_task` on, as far as their closed queens stand on the
// columns that are allowed at each depth.
struct Job {
  const ColorLayout* layout;
  uint32_t first_entry;
  uint32_t first_reach;
  HalfSet closed_columns;
  Weight weight;
  uint32_t first_task;
  uint32_t tasks;
  std::vector<HalfSet> allowed = {};  // Deeper queens may stand anywhere.

  // Keeps about one half, and returns the other. None if only one root is left.
  std::optional<Job> Split();
};

// The tiles are of one board.
class StepLayout {
 public:
  explicit StepLayout(Pass pass = Pass::kFirst) : pass_(pass) {}

  void Add(Tile tile);

  // No less than Add will add to `entries`.
  static size_t MostEntriesOf(const TileSize& size) {
    return (1 + size.other_tables) * size.row_sets() * size.most_columns;
  }

  int n() const { return tiles_.front().n; }

  uint32_t dot_warps() const { return runs.empty() ? 0 : runs.back().end_warp; }

  // Of a job's table. Only the wanted columns have their true entries.
  std::span<const uint16_t> WantedBy(size_t job) const { return tables_[job]->columns; }
  // An entry of that table, and its place among all.
  std::pair<Spot, size_t> SpotAt(size_t job, size_t task, size_t position, HalfSet columns) const;
  // The same for a random entry of a color.
  std::pair<Spot, size_t> PickSpot(Color color, SpotChecker& checker) const;

  std::vector<Job> jobs;  // A whole table each.
  size_t entries = 0;
  std::vector<Node> nodes;
  std::vector<Ending> endings;
  std::vector<End> ends;
  std::vector<uint32_t> reach;
  std::vector<RowsTerm> terms;
  std::vector<LineRun> runs;
  std::vector<DotLine> lines;

 private:
  uint32_t AddTable(const Side::Table& table, const ColorLayout& layout);
  void AddTerms(const Tile& tile, const ColorLayout& shared, const ColorLayout& other);
  // With the latest terms.
  void AddRuns(std::span<const DotLine> added, uint32_t bin, uint32_t first_term);
  const ColorLayout& LayoutOf(const Tile& tile, size_t side);
  void AddClosedRows(RowView view, ColorLayout& layout);
  void AddOpenRows(const Side& side, const SideView& view, ColorLayout& layout);
  void AddEnding(const Stem& stem, uint32_t first_position);
  void AddTrie(const Cover& cover, ColorLayout& layout);

  Pass pass_;
  std::deque<Tile> tiles_;
  std::vector<const Side::Table*> tables_;  // By job.
  std::deque<ColorLayout> layouts_;
};

}  // namespace nqueens::color::stems::gpu
