#include "kernels/color/families/gpu/step_plan.h"

#include <cmath>

#include "kernels/color/families/term_cost.h"

namespace nqueens::color::gpu {
namespace {

// A join's lists are short, whatever the cost model says of its table.
constexpr Weight kHeaviestJoinBatch = 1e-3;
constexpr double kTallySlowdown = 4;

// With more, a join's tasks would outgrow 32 bits.
constexpr uint32_t kMostJoinedQueens = 20;

constexpr uint32_t kMostTasks = 1 << 26;
// A task of the tally places at most so many queens; in a small color, all but these.
constexpr uint32_t kQueensOfTallyTask = 8;
constexpr uint32_t kFixedInSmallColor = 2;
// A join never fixes a queen of a class that has only so many free rows.
constexpr uint32_t kFewestFreeRows = 3;
// Two queens of a class that is w columns wide share a diagonal with a chance of about this over w.
constexpr double kListClashRate = 1.3;

uint32_t BatchesOf(const Fill& fill) { return (fill.tasks - 1) / simt::kWarpSize + 1; }

// The strip's share of its table's cost, and never zero.
Weight WeightOf(const Strip& strip, Color color) {
  constexpr Weight kLeast = 1e-7;
  const Term& term = strip.term;
  double all_entries = term.RectangleShare();
  for (const int parity : {0, 1}) {
    const QueenClass queens = term.ClassOf(color, parity);
    all_entries *= static_cast<double>(SubsetsOfSize(queens.width, queens.size).size());
  }
  return kLeast + CostOfTable(term, color) * std::min(1.0, strip.entries() / all_entries);
}

void FixOneMore(ClassFill& queens, uint32_t columns, uint32_t& tasks) {
  tasks *= columns - queens.fixed++;
}

// Tasks of some thousands of moves: short beside a launch, long beside their decoding.
void PlanTally(Fill& fill) {
  auto& [even, odd] = fill.classes;
  const uint32_t queens = even.size + odd.size;
  const uint32_t fixed = queens > kQueensOfTallyTask + kFixedInSmallColor
                             ? queens - kQueensOfTallyTask
                             : std::min(kFixedInSmallColor, queens / 2);
  for (fill.tasks = fill.odd_sets; odd.fixed + even.fixed < fixed && fill.tasks < kMostTasks;) {
    if (odd.fixed < odd.size) {
      FixOneMore(odd, odd.size, fill.tasks);
    } else {
      FixOneMore(even, SizeOf(even.may), fill.tasks);
    }
  }
}

double ExpectedList(const ClassFill& queens, int width, uint32_t sets, uint32_t all_fixed) {
  const double harmony = 1 - kListClashRate / std::max(2, width);
  const uint32_t free_rows = queens.size - queens.fixed;
  double size = sets * std::pow(harmony, free_rows * ((free_rows - 1) / 2.0 + all_fixed));
  for (uint32_t row = 1; row <= queens.size; ++row) {
    size *= row <= free_rows ? row : row / static_cast<double>(width - queens.size + row);
  }
  return size;
}

// Each fixed queen makes hits more frequent, and the lists shorter. The instructions at N=21 to 24
// are fewest around these lengths.
void PlanJoin(Fill& fill, int n) {
  constexpr std::array<double, 2> kLongestLists = {2000, 3000};
  const std::array<uint32_t, 2> sets = {fill.classes[1].stride, fill.odd_sets};
  fill.tasks = 1;
  const auto excess = [&](int parity) {
    const ClassFill& queens = fill.classes[parity];
    if (queens.size - queens.fixed > kMaxFreeRows) return HUGE_VAL;
    if (queens.size - queens.fixed <= kFewestFreeRows) return 0.0;
    return ExpectedList(queens, HalfWidth(n, parity), sets[parity],
                        fill.classes[0].fixed + fill.classes[1].fixed) /
           kLongestLists[parity];
  };
  for (;;) {
    const int parity = excess(0) >= excess(1) ? 0 : 1;
    if (excess(parity) <= 1 || (fill.tasks > kMostTasks && excess(parity) != HUGE_VAL)) return;
    FixOneMore(fill.classes[parity], SizeOf(fill.classes[parity].may), fill.tasks);
  }
}

}  // namespace

LaunchDealer::Launch LaunchDealer::Next() {
  Launch launch;
  for (; fill_ < list_.fills.size(); ++fill_, batch_ = 0) {
    const uint32_t batches = BatchesOf(list_.fills[fill_]);
    const Weight each = list_.weights[fill_] / batches;
    const double fitting =
        std::max((heaviest_ - launch.weight) / each, launch.batches == 0 ? 1.0 : 0.0);
    const auto taken = static_cast<uint32_t>(
        std::min<double>(fitting, std::min(batches - batch_, kMostBatches - launch.batches)));
    if (taken > 0) launch.shares.push_back({launch.batches, fill_, batch_ * simt::kWarpSize});
    launch.batches += taken;
    launch.weight += taken * each;
    batch_ += taken;
    if (batch_ < batches) break;
  }
  return launch;
}

StepPlan::StepPlan(std::span<const Strip> strips, Filler filler) {
  for (const Strip& strip : strips) AddStrip(strip, filler);
}

void StepPlan::AddStrip(const Strip& strip, Filler filler) {
  const Term& term = strip.term;
  if (strip.previous == nullptr) AddSets(strip);
  DotLine line = {.first_even_code = first_even_code_,
                  .even_sets = static_cast<uint32_t>(strip.even_sets.size()),
                  .invariant = term.invariant(),
                  .orbit_size = static_cast<uint32_t>(term.orbit_size())};
  for (size_t i = 0; i < kColors.size(); ++i) {
    line.is_new[i] = strip.Keeps(kColors[i]) ? 0 : 1;
    if (line.is_new[i] != 0) latest_tables_[i] = AddTable(strip, kColors[i], filler);
    line.first_entries[i] = latest_tables_[i];
  }
  for (const HalfSet set : strip.odd_sets) {
    line.odd_code = term.CodeOf(1, set);
    lines.push_back(line);
    for (uint32_t& entry : line.first_entries) entry += line.even_sets;
  }
}

void StepPlan::AddSets(const Strip& strip) {
  first_even_code_ = even_codes.size();
  for (const HalfSet set : strip.even_sets) even_codes.push_back(strip.term.CodeOf(0, set));
  first_odd_set_ = odd_sets.size();
  odd_sets.insert(odd_sets.end(), strip.odd_sets.begin(), strip.odd_sets.end());
  for (const int parity : {0, 1}) {
    first_places_[parity] = places.size();
    places.resize(places.size() + (size_t{1} << HalfWidth(strip.term.n(), parity)), kNoPlace);
    uint16_t place = 0;
    for (const HalfSet set : strip.Sets(parity)) places[first_places_[parity] + set] = place++;
  }
}

uint32_t StepPlan::AddTable(const Strip& strip, Color color, Filler filler) {
  const Term& term = strip.term;
  Fill fill = {{AddClass(strip, term.ClassOf(color, 0)), AddClass(strip, term.ClassOf(color, 1))},
               entries,
               first_odd_set_,
               static_cast<uint32_t>(strip.odd_sets.size())};
  entries += strip.entries();
  auto& [even, odd] = fill.classes;
  even.first_place = first_places_[0];
  odd.first_place = first_places_[1];
  odd.stride = strip.even_sets.size();
  if (even.size + odd.size > 0) rows[even.first_row].is_last = 1;

  const bool is_joined = filler == Filler::kJoin && even.size + odd.size <= kMostJoinedQueens;
  is_joined ? PlanJoin(fill, term.n()) : PlanTally(fill);
  FillList& list = is_joined ? joins : tallies;
  list.fills.push_back(fill);
  const Weight weight = WeightOf(strip, color);
  list.weights.push_back(is_joined ? std::min(weight, kHeaviestJoinBatch * BatchesOf(fill))
                                   : kTallySlowdown * weight);
  list.most_free_rows =
      std::max(list.most_free_rows, even.size + odd.size - even.fixed - odd.fixed);
  return fill.first_entry;
}

ClassFill StepPlan::AddClass(const Strip& strip, const QueenClass& queens) {
  ClassFill fill = {.first_row = static_cast<uint32_t>(rows.size()),
                    .size = static_cast<uint32_t>(queens.size),
                    .inversion = queens.inversion,
                    .must = LowBits(queens.width),
                    .stride = 1};
  for (const HalfSet set : strip.Sets(queens.column_parity)) {
    fill.may |= set ^ queens.inversion;
    fill.must &= set ^ queens.inversion;
  }
  for (int i = 0; i < queens.size; ++i) {
    rows.push_back({static_cast<uint8_t>(queens.Rising(i)),
                    static_cast<uint8_t>(queens.Falling(i, strip.term.n())),
                    static_cast<uint8_t>(kMaxHalfWidth * queens.column_parity), 0});
  }
  return fill;
}

}  // namespace nqueens::color::gpu
