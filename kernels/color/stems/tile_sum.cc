#include "kernels/color/stems/tile_sum.h"

#include <algorithm>
#include <numeric>

#include "kernels/status_macros.h"

namespace nqueens::color::stems {

TileSum::TileSum(const Weights& weights, const Unit& unit, const Tile& tile, Tools tools)
    : n_(weights.n()),
      tile_(tile),
      tools_(tools),
      pairing_(weights, unit, tile),
      kept_(&pairing_.shared, 1),
      streamed_(pairing_.others) {
  if (tools.pass == Pass::kRecount) std::swap(kept_, streamed_);
  const Color kept = kept_.front().color;
  kept_closed_ = tile.Rows(n_, kept, ClosedParity(kept)).Members();
  other_closed_ = tile.Rows(n_, Other(kept), ClosedParity(Other(kept))).Members();
}

absl::Status TileSum::Keep(size_t task, const StopSignal& stop) {
  const Pairing::Table& table = kept_[task / kept_closed_.size()];
  const std::span<const uint16_t> ranks = table.ranks;
  std::fill(Line(task, 0), Line(task + 1, 0), 0);
  uint64_t bits = 0;
  RETURN_IF_ERROR(
      Run(table, task % kept_closed_.size(), stop, [&](int member, const Entry* entries) {
        Entry* const line = Line(task, member);
        uint64_t line_bits = 0;
        uint64_t added = 0;
        for (size_t i = 0; i < ranks.size(); ++i) {
          const uint64_t entry = entries[ranks[i]];
          added += entry;
          line_bits |= line[i] + entry;
          line[i] += static_cast<Entry>(entry);
        }
        bits |= line_bits;
        kept_sum_ += added;
      }));
  return bits <= UINT32_MAX ? absl::OkStatus()
                            : absl::OutOfRangeError("an entry of a table passes 32 bits");
}

absl::Status TileSum::MultiplyIn(size_t task, const StopSignal& stop, ClassSums& sums) {
  const size_t streamed = task / other_closed_.size();
  const size_t closed = task % other_closed_.size();
  const std::span<const uint16_t> ranks = streamed_[streamed].ranks;
  return Run(streamed_[streamed], closed, stop, [&](int member, const Entry* entries) {
    const RowsWeight rows = pairing_.WeightOf(streamed_[streamed].color, closed, member);
    for (size_t kept = 0; kept < kept_.size(); ++kept) {
      // One of the two is the shared table, and complements come in the opposite order.
      const std::span<const ColumnsWeight> columns = pairing_.columns[kept + streamed];
      const Entry* const line =
          Line((kept + 1) * kept_closed_.size() - 1 - member, other_closed_.size() - 1 - closed);
      for (size_t i = 0; i < ranks.size();) {
        const int column_class = columns[i].column_class;
        absl::uint128 dot = 0;
        for (; i < ranks.size() && columns[i].column_class == column_class; ++i) {
          const uint64_t weight =
              uint64_t{columns[i].factor} * TransposeWeight(columns[i].key, rows.key);
          dot += absl::uint128(line[i] * weight) * entries[ranks[i]];
        }
        sums.Add(column_class, Count::Of(dot * rows.factor));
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

absl::Status TileSum::Run(const Pairing::Table& table, size_t closed, const StopSignal& stop,
                          ColorCounter::Deliver deliver) {
  const Color color = table.color;
  const RowView closed_view(n_, ClosedParity(color), tools_.pass);
  const RowView open_view(n_, 1 - ClosedParity(color), tools_.pass);
  const HalfFamily open = tile_.Rows(n_, color, 1 - ClosedParity(color));
  const HalfSet closed_rows = (color == kept_.front().color ? kept_closed_ : other_closed_)[closed];
  const ColorTask task = {n_,
                          closed_view.lines().parity,
                          closed_view.Of(closed_rows),
                          EvenColumns(n_, table.white_even, color),
                          open_view.Of(open),
                          tools_.pass};
  const std::vector<int> places = open_view.TruePlaces(open);

  SpotChecker* const checker = tools_.checker;
  const bool is_checked = checker != nullptr && !table.ranks.empty() && checker->IsDue(color);
  const size_t spot_member = is_checked ? checker->Pick(places.size()) : places.size();
  const size_t spot_rank = is_checked ? table.ranks[checker->Pick(table.ranks.size())] : 0;
  uint64_t spot_entry = 0;
  RETURN_IF_ERROR(tools_.counter.Count(task, stop, [&](int seen, const Entry* entries) {
    if (std::cmp_equal(places[seen], spot_member)) spot_entry += entries[spot_rank];
    deliver(places[seen], entries);
  }));
  if (stop.stopped()) return absl::CancelledError();
  if (!is_checked) return absl::OkStatus();
  return checker->Check(tile_.SpotAt(n_, color, table.white_even, closed, spot_member, spot_rank),
                        spot_entry, stop);
}

Entry* TileSum::Line(size_t kept_task, size_t kept_open) const {
  return tools_.table +
         (kept_task * other_closed_.size() + kept_open) * pairing_.shared.ranks.size();
}

}  // namespace nqueens::color::stems
