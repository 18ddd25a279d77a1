#include "kernels/color/term_kernel.h"

#include <vector>

#include "kernels/color/position.h"

namespace nqueens::color {

// One run. Its methods return Cancelled when a signal ends the run at `position()`.
class TermKernel::Walk {
 public:
  Walk(TermKernel& kernel, const Problem& problem, const StopSignal& stop)
      : kernel_(kernel), problem_(problem), stop_(stop) {}

  Count count() const { return count_; }
  Position position() const { return position_; }

  absl::Status Cover(const Span& span) {
    const Position end = Position::FromKey(span.end);
    for (position_ = Position::FromKey(span.begin); position_.rows <= end.rows;
         position_ = {position_.rows + 1, 0}) {
      const HalfSet odd_end = position_.rows == end.rows ? end.odd_columns : kHalfSetEnd;
      if (odd_end == 0) break;
      if (MustReturn()) return absl::CancelledError();
      const auto rows = static_cast<RowSet>(position_.rows);
      if (!IsFeasible(problem_.n, rows)) continue;
      if (!problem_.row_set && !LeadsOrbit(problem_.n, rows)) continue;
      if (absl::Status status = AddTerm(Term(problem_.n, rows), odd_end); !status.ok()) {
        return status;
      }
    }
    return absl::OkStatus();
  }

 private:
  bool MustReturn() const { return has_stepped_ ? stop_.raised() : stop_.stopped(); }

  absl::Status AddTerm(const Term& term, HalfSet odd_end) {
    if (term.IsSurelyZero()) return absl::OkStatus();
    const std::vector<HalfSet> even_sets = term.EvenSets();
    const std::vector<HalfSet> odd_sets = term.OddSets(position_.odd_columns, odd_end);
    if (even_sets.empty()) return absl::OkStatus();
    const size_t width = kernel_.StripWidth(term, even_sets.size());

    for (std::span<const HalfSet> rest = odd_sets; !rest.empty();) {
      if (rest.size() < odd_sets.size()) position_.odd_columns = rest.front();
      if (MustReturn()) return absl::CancelledError();
      const size_t strips = (rest.size() + width - 1) / width;
      const size_t taken = (rest.size() + strips - 1) / strips;
      const absl::StatusOr<Count> sum =
          kernel_.SumStrip({term, even_sets, rest.first(taken)}, stop_);
      if (!sum.ok()) return sum.status();
      count_ += *sum * term.orbit_size();
      has_stepped_ = true;
      rest = rest.subspan(taken);
    }
    return absl::OkStatus();
  }

  TermKernel& kernel_;
  const Problem& problem_;
  const StopSignal& stop_;
  Count count_;
  Position position_;
  bool has_stepped_ = false;
};

absl::StatusOr<Outcome> TermKernel::Run(const Problem& problem, const Spans& work,
                                        const StopSignal& stop) {
  Walk walk(*this, problem, stop);
  for (auto span = work.begin(); span != work.end(); ++span) {
    const absl::Status status = walk.Cover(*span);
    if (status.ok()) continue;
    if (!absl::IsCancelled(status)) return status;
    Spans remainder(span, work.end());
    remainder.front().begin = walk.position().ToKey();
    return Outcome{walk.count(), remainder};
  }
  return Outcome{walk.count(), {}};
}

}  // namespace nqueens::color
