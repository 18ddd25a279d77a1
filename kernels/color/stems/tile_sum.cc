#include "kernels/color/stems/tile_sum.h"

#include <algorithm>

#include "kernels/status_macros.h"

namespace nqueens::color::stems {

TileSum::TileSum(const Clustering& clustering, const Unit& unit, const Tile& tile,
                 ColorCounter& counter, Entry* table)
    : n_(clustering.n()),
      unit_(unit),
      tile_(tile),
      pairing_(clustering, unit),
      counter_(counter),
      table_(table) {
  const Color kept = pairing_.kept_color;
  kept_closed_ = tile.Rows(n_, kept, ClosedParity(kept)).Members();
  other_closed_ = tile.Rows(n_, Other(kept), ClosedParity(Other(kept))).Members();
}

absl::Status TileSum::Keep(size_t task, const StopSignal& stop) {
  const std::span<const uint16_t> ranks = pairing_.kept_ranks;
  std::fill(Line(task, 0), Line(task + 1, 0), 0);
  uint64_t bits = 0;
  RETURN_IF_ERROR(Run(pairing_.kept_color, kept_closed_[task], unit_.leader, stop,
                      [&](int member, const Entry* entries) {
                        Entry* const line = Line(task, member);
                        uint64_t line_bits = 0;
                        for (size_t i = 0; i < ranks.size(); ++i) {
                          const uint64_t sum = uint64_t{line[i]} + entries[ranks[i]];
                          line[i] = static_cast<Entry>(sum);
                          line_bits |= sum;
                        }
                        bits |= line_bits;
                      }));
  return bits <= UINT32_MAX ? absl::OkStatus()
                            : absl::OutOfRangeError("an entry of a table passes 32 bits");
}

absl::StatusOr<Count> TileSum::MultiplyIn(size_t task, const StopSignal& stop) {
  const size_t half = task / other_closed_.size();
  const size_t closed = task % other_closed_.size();
  const std::span<const Pairing::Partner> partners = pairing_.partners[half];
  Count sum;
  RETURN_IF_ERROR(Run(Other(pairing_.kept_color), other_closed_[closed], unit_.even_halves[half],
                      stop, [&](int member, const Entry* entries) {
                        // Complements come in the opposite order.
                        const Entry* const line = Line(kept_closed_.size() - 1 - member,
                                                       other_closed_.size() - 1 - closed);
                        absl::uint128 dot = 0;
                        for (size_t i = 0; i < partners.size(); ++i) {
                          dot += absl::uint128(uint64_t{line[i]} * partners[i].weight) *
                                 entries[partners[i].rank];
                        }
                        sum += Count::Of(dot);
                      }));
  return sum;
}

absl::Status TileSum::Run(Color color, HalfSet closed_rows, HalfSet white_even,
                          const StopSignal& stop, ColorCounter::Deliver deliver) {
  const ColorTask task = {n_, ClosedParity(color), closed_rows, EvenColumns(n_, white_even, color),
                          tile_.Rows(n_, color, 1 - ClosedParity(color))};
  RETURN_IF_ERROR(counter_.Count(task, stop, deliver));
  return stop.stopped() ? absl::CancelledError() : absl::OkStatus();
}

Entry* TileSum::Line(size_t kept_closed, size_t kept_open) const {
  return table_ + (kept_closed * other_closed_.size() + kept_open) * pairing_.kept_ranks.size();
}

}  // namespace nqueens::color::stems
