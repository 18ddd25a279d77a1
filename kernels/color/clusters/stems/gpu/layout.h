// Lays out a step's tiles as the programs take them.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "kernels/color/clusters/stems/gpu/arguments.h"
#include "kernels/color/clusters/stems/pass.h"
#include "kernels/color/clusters/unit_walk.h"
#include "kernels/planner.h"

namespace nqueens::color::stems::gpu {

struct NodeRange {
  uint32_t first = 0;
  uint32_t size = 0;
};

// One color of a tile. Units that have the same tile share it.
struct ColorLayout {
  Tile tile;
  Color color;
  Weight rows_factor = 0;
  int open_parity = 0;  // As the pass sees it.
  uint32_t tasks = 0;
  uint32_t halves = 0;
  uint32_t sets = 0;  // Of odd columns.
  uint32_t first_position = 0;
  bool has_stems = false;
  // By depth: a node for each task; then the trie that all tasks share.
  std::vector<NodeRange> closed;
  std::vector<NodeRange> open;
};

// Fills some of a table: its tasks from `first_task` on, as far as their closed queens stand on the
// columns that are allowed at each depth.
struct Job {
  const ColorLayout* layout;
  uint32_t first_entry;
  HalfSet closed_columns;
  Weight weight;
  uint32_t first_task;
  uint32_t tasks;
  std::vector<HalfSet> allowed = {};  // Deeper queens may stand anywhere.

  // Keeps about one half, and returns the other. None if only one root is left.
  std::optional<Job> Split();
};

class StepLayout {
 public:
  explicit StepLayout(int n, Pass pass = Pass::kFirst) : n_(n), pass_(pass) {}

  void Add(const Weights& weights, const Unit& unit, const Tile& tile);

  // What Add will add to `entries`.
  static size_t EntriesOf(int n, const Unit& unit, const Tile& tile);

  // An entry of a job's table, and its place among all.
  std::pair<Spot, size_t> SpotAt(const Job& job, size_t task, size_t member, size_t rank) const;
  // A random entry of a color, and its place among all.
  std::pair<Spot, size_t> PickSpot(Color color, SpotChecker& checker) const;

  std::vector<Job> jobs;  // A whole table each.
  size_t entries = 0;
  std::vector<Node> nodes;
  std::vector<Ending> endings;
  std::vector<End> ends;
  std::vector<uint16_t> positions;
  std::vector<RowsWeight> rows;
  std::vector<Product> products;
  std::vector<DotLine> lines;

 private:
  Product::Factor AddTable(const Tile& tile, Color color, HalfSet white_even);
  const ColorLayout& LayoutOf(const Tile& tile, Color color);
  void AddClosedRows(std::span<const HalfSet> halves, ColorLayout& layout);
  void AddOpenRows(const HalfFamily& family, ColorLayout& layout);
  void AddEnding(std::span<const int> members, std::span<const HalfSet> last_rows,
                 ColorLayout& layout);
  void AddTrie(std::span<const std::vector<int>> paths, ColorLayout& layout);

  int n_;
  Pass pass_;
  std::deque<ColorLayout> layouts_;
};

}  // namespace nqueens::color::stems::gpu
