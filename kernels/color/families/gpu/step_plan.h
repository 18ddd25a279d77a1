#pragma once

#include <span>
#include <vector>

#include "kernels/color/families/gpu/arguments.h"
#include "kernels/color/families/term_kernel.h"
#include "kernels/planner.h"

namespace nqueens::color::gpu {

enum class Filler : uint8_t { kTally, kJoin };

// The fills that one program does.
struct FillList {
  std::vector<Fill> fills;
  std::vector<Weight> weights;
  uint32_t most_free_rows = 0;
};

// Deals a list's batches out to launches.
class LaunchDealer {
 public:
  struct Launch {
    std::vector<Share> shares;
    uint32_t batches = 0;
    Weight weight = 0;
  };

  // A launch is heavier only if it has a single batch.
  LaunchDealer(const FillList& list, Weight heaviest) : list_(list), heaviest_(heaviest) {}

  // After the last, one with no batches.
  Launch Next();

 private:
  const FillList& list_;
  Weight heaviest_;
  static constexpr uint32_t kMostBatches = 1 << 30;  // Of a launch.
  uint32_t fill_ = 0;
  uint32_t batch_ = 0;  // Within it.
};

// A step's strips, laid out as the programs take them.
class StepPlan {
 public:
  // A color that is too crowded for the join is tallied.
  StepPlan(std::span<const Strip> strips, Filler filler);

  FillList tallies;
  FillList joins;
  std::vector<RowShifts> rows;
  std::vector<uint16_t> places;
  std::vector<uint16_t> odd_sets;
  std::vector<DotLine> lines;
  std::vector<SetCode> even_codes;
  uint32_t entries = 0;

 private:
  void AddStrip(const Strip& strip, Filler filler);
  void AddSets(const Strip& strip);
  // Returns the table's first entry.
  uint32_t AddTable(const Strip& strip, Color color, Filler filler);
  ClassFill AddClass(const Strip& strip, const QueenClass& queens);

  // What the strips of one family share.
  uint32_t first_even_code_ = 0;
  uint32_t first_odd_set_ = 0;
  std::array<uint32_t, 2> first_places_ = {};
  std::array<uint32_t, 2> latest_tables_ = {};
};

}  // namespace nqueens::color::gpu
