#include "kernels/color/families/term_kernel.h"

#include <deque>
#include <functional>
#include <utility>
#include <vector>

#include "kernels/base/checked.h"
#include "kernels/base/status_macros.h"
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
    for (Position next = Position::FromKey(span.begin); next.rows <= end.rows;
         next = {next.rows + 1, 0}) {
      const HalfSet odd_end = next.rows == end.rows ? end.odd_columns : kHalfSetEnd;
      if (odd_end == 0) break;
      RETURN_IF_ERROR(Reach(next));
      RETURN_IF_ERROR(AddTerms(next, odd_end));
    }
    return strips_.empty() ? absl::OkStatus() : Step();
  }

 private:
  struct Rectangle {
    std::vector<Term> family;
    std::vector<HalfSet> even_sets;
    std::vector<HalfSet> odd_sets;
  };

  // A run may end only between steps.
  absl::Status Reach(Position next) {
    if (!strips_.empty()) return absl::OkStatus();
    position_ = next;
    const bool must_return = stop_.MustReturn(has_stepped_);
    return must_return ? absl::CancelledError() : absl::OkStatus();
  }

  absl::Status AddTerms(Position begin, HalfSet odd_end) {
    std::vector<Term> family = TermsAt(problem_, obstacles_, static_cast<RowSet>(begin.rows));
    std::erase_if(family, std::mem_fn(&Term::IsSurelyZero));
    if (family.empty()) return absl::OkStatus();
    const Term first = family.front();
    rectangles_.push_back(
        {std::move(family), first.EvenSets(), first.OddSets(begin.odd_columns, odd_end)});
    const Rectangle& whole = rectangles_.back();
    if (whole.even_sets.empty()) return absl::OkStatus();
    const size_t width = kernel_.StripWidth(whole.family, whole.even_sets.size());

    for (std::span<const HalfSet> rest = whole.odd_sets; !rest.empty();) {
      if (rest.size() < whole.odd_sets.size()) RETURN_IF_ERROR(Reach({begin.rows, rest.front()}));
      const size_t strips = (rest.size() + width - 1) / width;
      const size_t taken = (rest.size() + strips - 1) / strips;
      const Term* previous = nullptr;
      for (const Term& term : whole.family) {
        strips_.push_back(
            {term, whole.even_sets, rest.first(taken), std::exchange(previous, &term)});
        entries_ += strips_.back().entries();
      }
      if (kernel_.IsStep(strips_.size(), entries_)) RETURN_IF_ERROR(Step());
      rest = rest.subspan(taken);
    }
    return absl::OkStatus();
  }

  absl::Status Step() {
    NQUEENS_ASSERT(!strips_.empty());
    ASSIGN_OR_RETURN(const Count sum, kernel_.SumStrips(strips_, stop_));
    count_ += sum;
    has_stepped_ = true;
    strips_.clear();
    entries_ = 0;
    while (rectangles_.size() > 1) rectangles_.pop_front();
    return absl::OkStatus();
  }

  TermKernel& kernel_;
  const Problem& problem_;
  const Obstacles obstacles_ = Obstacles::Of(problem_);
  const StopSignal& stop_;
  std::deque<Rectangle> rectangles_;
  std::vector<Strip> strips_;  // Of the next step; they point into `rectangles_`.
  size_t entries_ = 0;
  Count count_;
  Position position_;
  bool has_stepped_ = false;
};

absl::StatusOr<Outcome> TermKernel::Run(const Problem& problem, const Spans& work,
                                        const StopSignal& stop) {
  if (problem.cut != Cut::kFamilies) {
    return absl::InvalidArgumentError("this kernel does not count the clusters cut");
  }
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
