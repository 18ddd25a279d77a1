#include "kernels/color/clusters/stems/tile_sum.h"

#include <algorithm>
#include <numeric>

#include "kernels/base/checked.h"
#include "kernels/base/status_macros.h"

namespace nqueens::color::stems {
namespace {

// The halves of the products are summed apart, so that the compiler can use vectors.
Count Dot(const Entry* first, const Entry* second, size_t length, uint32_t weight) {
  uint64_t low = 0;
  uint64_t high = 0;
  for (size_t i = 0; i < length; ++i) {
    const uint64_t product = uint64_t{first[i]} * second[i];
    low += product & UINT32_MAX;
    high += product >> 32;
  }
  return Count::Of(((absl::uint128(high) << 32) + low) * weight);
}

}  // namespace

TileSum::TileSum(const Weights& weights, const Unit& unit, const Tile& tile, Tools tools)
    : n_(weights.n()), tile_(tile), tools_(tools), pairing_(weights, unit, tile) {
  kept_.push_back(SideOf(pairing_.shared));
  for (size_t i = 0; i < pairing_.others.size(); ++i)
    streamed_.emplace_back(SideOf(pairing_.others[i])).stretches = &pairing_.stretches[i];
  if (tools.pass == Pass::kRecount) kept_.swap(streamed_);
}

TileSum::Side TileSum::SideOf(const Pairing::Table& table) const {
  const int parity = ClosedParity(table.color);
  const HalfFamily open = tile_.Rows(n_, table.color, 1 - parity);
  return {table, WantedColumns(n_ / 2, open.queens, table.ranks),
          tile_.Rows(n_, table.color, parity).Members(),
          RowView(n_, 1 - parity, tools_.pass).TrueIndexes(open)};
}

absl::Status TileSum::Keep(size_t task, const StopSignal& stop) {
  NQUEENS_ASSERT(task < kept_tasks());
  const size_t length = pairing_.shared.ranks.size();
  std::fill(Line(task, 0), Line(task + 1, 0), 0);
  Entry wraps = 0;
  const auto add = [&](int member, const Entry* entries) {
    Entry* const line = Line(task, member);
    uint64_t added = 0;
    Entry line_wraps = 0;
    for (size_t i = 0, end = length; i < end; ++i) {
      added += entries[i];
      line[i] += entries[i];
      line_wraps |= line[i] < entries[i] ? 1 : 0;
    }
    wraps |= line_wraps;
    kept_sum_ += added;
  };
  RETURN_IF_ERROR(Run(kept_[task / kept_halves()], task % kept_halves(), stop, add));
  return wraps == 0 ? absl::OkStatus()
                    : absl::OutOfRangeError("an entry of a table passes 32 bits");
}

absl::Status TileSum::MultiplyIn(size_t task, const StopSignal& stop, BinSums& sums) {
  NQUEENS_ASSERT(task < streamed_tasks());
  const Side& streamed = streamed_[task / streamed_halves()];
  const size_t closed = task % streamed_halves();
  return Run(streamed, closed, stop, [&](int open, const Entry* entries) {
    const RowsWeight rows = pairing_.WeightOf(streamed.table.color, closed, open);
    // Complements come in the opposite order.
    const size_t kept_closed = kept_halves() - 1 - open;
    const size_t kept_open = streamed_halves() - 1 - closed;
    for (size_t i = 0; i < kept_.size(); ++i) {
      const Side& kept = kept_[i];
      const Entry* const line = Line(i * kept_halves() + kept_closed, kept_open);
      // It is far from the last line, and too short for the processor to see it coming.
      for (size_t at = 0; at < pairing_.shared.ranks.size(); at += 64 / sizeof(Entry))
        __builtin_prefetch(line + at);
      NQUEENS_ASSERT((kept.stretches == nullptr) != (streamed.stretches == nullptr));
      for (const auto& [begin, end, columns] :
           kept.stretches != nullptr ? *kept.stretches : *streamed.stretches) {
        const uint32_t weight =
            rows.factor * columns.factor * TransposeWeight(columns.key, rows.key);
        sums.Add(columns.column_bin, Dot(line + begin, entries + begin, end - begin, weight));
      }
    }
  });
}

absl::Status TileSum::Check() const {
  RETURN_IF_ERROR(tools_.counter.TakeFinding());
  const std::span<const Entry> entries = kept_entries();
  if (std::reduce(entries.begin(), entries.end(), uint64_t{0}, std::plus<uint64_t>()) == kept_sum_)
    return absl::OkStatus();
  return DeviceFault("a table changed in memory");
}

absl::Status TileSum::Run(const Side& side, size_t closed, const StopSignal& stop,
                          ColorCounter::Deliver deliver) {
  const Pairing::Table& table = side.table;
  const Color color = table.color;
  const RowView closed_view(n_, ClosedParity(color), tools_.pass);
  const RowView open_view(n_, 1 - ClosedParity(color), tools_.pass);
  const HalfFamily open = tile_.Rows(n_, color, 1 - ClosedParity(color));
  const HalfSet closed_rows = side.closed_halves[closed];
  const ColorTask task = {n_,
                          closed_view.lines().parity,
                          closed_view.Of(closed_rows),
                          EvenColumns(n_, table.white_even, color),
                          open_view.Of(open),
                          &side.wanted,
                          tools_.pass};
  const std::vector<int>& indexes = side.open_indexes;

  SpotChecker* const checker = tools_.checker;
  const bool is_checked = checker != nullptr && !table.ranks.empty() && checker->IsDue(color);
  const size_t spot_member = is_checked ? checker->Pick(indexes.size()) : indexes.size();
  const size_t spot_line = is_checked ? checker->Pick(table.ranks.size()) : 0;
  uint64_t spot_entry = 0;
  RETURN_IF_ERROR(tools_.counter.Count(task, stop, [&](int seen, const Entry* entries) {
    if (std::cmp_equal(indexes[seen], spot_member)) spot_entry += entries[spot_line];
    deliver(indexes[seen], entries);
  }));
  if (stop.MustStop()) return absl::CancelledError();
  if (!is_checked) return absl::OkStatus();
  return checker->Check(
      tile_.SpotAt(n_, color, table.white_even, closed, spot_member, table.ranks[spot_line]),
      spot_entry, stop);
}

Entry* TileSum::Line(size_t kept_task, size_t open) const {
  NQUEENS_ASSERT(kept_task <= kept_tasks() && open < streamed_halves());
  return tools_.table + (kept_task * streamed_halves() + open) * pairing_.shared.ranks.size();
}

}  // namespace nqueens::color::stems
