#include "kernels/color/join/join.h"

#include <algorithm>

#include "kernels/color/join/dense_join.h"
#include "kernels/color/join/sparse_join.h"
#include "kernels/color/tally.h"

namespace nqueens::color {
namespace {

// A color with two queens more than its half of the board averages about one placement an entry.
bool IsCrowded(const ClassPair& pair) { return 2 * pair.queens() >= pair.n() + 4; }

// With yet more queens of one color, each class still has very many placements, but almost no pair
// fits. Backtracking over both at once is then up to thirty times faster.
bool IsLopsided(const Term& term) {
  return std::abs(term.Queens(Color::kWhite) - term.Queens(Color::kBlack)) >= 7;
}

// On small boards building tiles rivals sweeping them, so the shorter side goes in the lanes. On
// large ones the stream must be the side that strips cut, to bound its memory.
int LaneParity(const Strip& strip) {
  return strip.term.n() <= 23 && strip.odd_sets.size() < strip.even_sets.size() ? 1 : 0;
}

// The memory budget goes half to cached lists, a quarter to the sparse join's lists (about 32
// bytes a placement, with their filtered copies), and a quarter to a strip's tables and stream.
class JoinKernel final : public TermKernel {
 public:
  JoinKernel(const KernelOptions& options, uint16_t headroom)
      : memory_bytes_(options.memory_bytes), zero_(Table::kFull - headroom) {}

 protected:
  size_t StripWidth(const Term& term, size_t even_sets) const override {
    const size_t streamed_run = term.n() > 28 ? 12000 : term.n() > 24 ? 4000 : 600;
    const size_t column_bytes = 2 * sizeof(uint16_t) * even_sets + sizeof(Placement) * streamed_run;
    return std::clamp<size_t>(memory_bytes_ / 4 / column_bytes, Table::kColumnStep, 512);
  }

  absl::StatusOr<Count> SumStrips(std::span<const Strip> strips, const StopSignal& stop) override {
    const Strip& strip = strips.front();
    const absl::StatusOr<Count> sum =
        IsLopsided(strip.term) ? TallyStrip(strip, stop) : JoinStrip(strip, stop);
    return sum.ok() ? *sum * strip.term.orbit_size() : sum;
  }

 private:
  absl::StatusOr<Count> JoinStrip(const Strip& strip, const StopSignal& stop) {
    cache_.Trim(memory_bytes_ / 2);
    Fill(strip, Color::kWhite, stop, white_);
    Fill(strip, Color::kBlack, stop, black_);
    if (stop.stopped()) return absl::CancelledError();
    const std::optional<Count> dot = WeightedDot(strip, white_, black_);
    return dot ? *dot : TallyStrip(strip, stop);
  }

  void Fill(const Strip& strip, Color color, const StopSignal& stop, Table& table) {
    table.Reset(strip, LaneParity(strip), zero_);
    const ClassPair pair(strip, color, cache_, stop, table);
    if (IsCrowded(pair)) {
      sparse_.Fill(pair);
    } else {
      dense_.Fill(pair);
    }
  }

  uint64_t memory_bytes_;
  uint16_t zero_;
  PlacementCache cache_;
  DenseJoin dense_;
  SparseJoin sparse_{memory_bytes_ / 4 / 32};
  Table white_;
  Table black_;
};

}  // namespace

std::unique_ptr<Kernel> MakeJoinKernel(const KernelOptions& options) {
  return MakeJoinKernelWithHeadroom(options, Table::kFull);
}

std::unique_ptr<Kernel> MakeJoinKernelWithHeadroom(const KernelOptions& options,
                                                   uint16_t headroom) {
  return std::make_unique<JoinKernel>(options, headroom);
}

}  // namespace nqueens::color
