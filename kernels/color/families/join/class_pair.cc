#include "kernels/color/families/join/class_pair.h"

#include "kernels/color/families/join/tuning.h"

#include <vector>

namespace nqueens::color {

const RunList& ClassPair::List(const Fixed& fixed, int parity, RunList& scratch,
                               RunList& list) const {
  if (fixed.free_rows[parity] > kMaxListedRows) {
    ListExtended(fixed, parity, list);
    return list;
  }
  ListCached(fixed, parity, scratch);
  if (fixed.diagonals == 0) return scratch;
  FilterRuns(scratch, fixed.free_rows[parity], fixed.shadows[parity], list);
  return list;
}

double ClassPair::ExpectedSize(const Fixed& fixed, int parity) const {
  const QueenClass& queens = classes_[parity];
  const int free_rows = fixed.free_rows[parity];
  const int free_columns = queens.width - queens.size + free_rows;
  const double harmony = 1 - kClashRate / std::max(2, queens.width);
  double size = static_cast<double>(sets_[parity].size()) /
                static_cast<double>(SubsetsOfSize(queens.width, queens.size).size());
  double all_earlier = 1;
  for (int row = 0; row < free_rows; ++row, all_earlier *= harmony) {
    const int open = SizeOf(OpenColumns(fixed, parity, row));
    size *= open * all_earlier * (free_columns - row) / free_columns;
  }
  return size;
}

void ClassPair::ListPlaces(int parity, std::vector<uint16_t>& places) const {
  places.assign(size_t{1} << classes_[parity].width, kNoPlace);
  uint16_t place = 0;
  for (const HalfSet set : sets_[parity]) places[set ^ classes_[parity].inversion] = place++;
}

HalfSet ClassPair::ColumnsLeft(const Fixed& fixed, int parity) const {
  const HalfSet taken = fixed.columns[parity];
  const HalfSet inversion = classes_[parity].inversion ^ taken;
  HalfSet left = 0;
  for (const HalfSet set : sets_[parity])
    left |= ((set ^ inversion) & taken) == 0 ? set ^ inversion : 0;
  return left;
}

// Points at the cached runs of the strip's sets, and ignores the shadow.
void ClassPair::ListCached(const Fixed& fixed, int parity, RunList& list) const {
  const PlacementList& cached = cache_.Get(classes_[parity], fixed.free_rows[parity]);
  const std::span<const uint16_t> ranks = SubsetRanks();
  const std::span<const HalfSet> sets = sets_[parity];
  const HalfSet taken = fixed.columns[parity];
  const HalfSet inversion = classes_[parity].inversion ^ taken;
  list.placements = cached.placements.data();
  list.runs.resize(sets.size());
  Run* next = list.runs.data();
  // Which sets qualify is hard to predict, so neither loop branches on it.
  for (uint32_t target = 0; target < sets.size(); ++target) {
    next->target = target;
    next += ((sets[target] ^ inversion) & taken) == 0 ? 1 : 0;
  }
  const std::span<const Run> candidates(list.runs.data(), next);
  next = list.runs.data();
  size_t total = 0;
  for (const Run& candidate : candidates) {
    const Run run = cached.RunOf(ranks[sets[candidate.target] ^ inversion], candidate.target);
    *next = run;
    next += run.size != 0 ? 1 : 0;
    total += run.size;
  }
  list.runs.resize(next - list.runs.data());
  list.total = total;
}

// Joins each way to fill the one or two rows that the cache lacks with the cached placements.
void ClassPair::ListExtended(const Fixed& fixed, int parity, RunList& list) const {
  struct Head {
    HalfSet columns;
    Placement queens;
    Shadow shadow;
  };
  std::vector<Head> heads;
  const auto extend = [&](auto& self, const Fixed& so_far, Placement queens) -> void {
    if (so_far.free_rows[parity] == kMaxListedRows) {
      heads.push_back({so_far.columns[parity], queens, so_far.shadows[parity]});
      return;
    }
    FixNextQueen(so_far, parity, [&](const Fixed& more, Placement column) {
      self(self, more, queens | column << (4 * more.free_rows[parity]));
    });
  };
  extend(extend, fixed, 0);

  const PlacementList& cached = cache_.Get(classes_[parity], kMaxListedRows);
  const std::span<const uint16_t> ranks = SubsetRanks();
  std::vector<const Head*> fitting(heads.size());
  list.runs.clear();
  size_t total = 0;
  for (uint32_t target = 0; target < sets_[parity].size(); ++target) {
    const HalfSet columns = sets_[parity][target] ^ classes_[parity].inversion;
    if ((fixed.columns[parity] & ~columns) != 0) continue;
    size_t fits = 0;
    for (const Head& head : heads) {
      fitting[fits] = &head;
      fits += (head.columns & ~columns) == 0 ? 1 : 0;
    }
    const size_t start = total;
    Placement* const out =
        list.storage.Reserve(total + fits * kMaxListedRun + kPlacementSlack, total);
    for (const Head* head : std::span(fitting).first(fits)) {
      total += CopyClear(cached.Of(ranks[columns ^ head->columns]), kMaxListedRows, head->shadow,
                         head->queens, out + total);
    }
    if (total == start) continue;
    list.runs.push_back(
        {static_cast<uint32_t>(start), static_cast<uint32_t>(total - start), target});
  }
  list.total = total;
  list.placements = list.storage.data();
}

}  // namespace nqueens::color
