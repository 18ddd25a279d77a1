#pragma once

#include <optional>
#include <span>

#include "kernels/color/families/family.h"
#include "kernels/color/spot_check.h"
#include "kernels/kernel.h"

namespace nqueens::color {

// A strip of a term's rectangle: all its even sets, by some of its odd sets.
struct Strip {
  const Term& term;
  std::span<const HalfSet> even_sets;
  std::span<const HalfSet> odd_sets;
  // The strip before it in a step, if that is the same strip of another term of its family.
  const Term* previous = nullptr;

  // Whether the color's table is that of the strip before.
  bool Keeps(Color color) const {
    return previous != nullptr && ShareTable(*previous, term, color);
  }

  std::span<const HalfSet> Sets(int parity) const { return parity == 0 ? even_sets : odd_sets; }
  // The entry for two of its sets, by their places.
  Spot SpotAt(Color color, size_t even, size_t odd) const {
    const RowSet white = RowsOf({even_sets[even], odd_sets[odd]});
    return {term.n(), color, HalvesOf(term.Rows(color)),
            HalvesOf(color == Color::kWhite ? white : white ^ LowBits(term.n())),
            &term.obstacles()};
  }
  size_t entries() const { return even_sets.size() * odd_sets.size(); }
};

// What all color kernels share: the walk over row sets and strips, and the remainder.
class TermKernel : public Kernel {
 public:
  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) final;

 protected:
  // The most odd sets that one strip may have.
  virtual size_t StripWidth(std::span<const Term> family, size_t even_sets) const = 0;

  // Whether so many strips, with so many entries, make a step. A GPU needs many to be busy.
  // A step never ends within a family's strips.
  virtual bool IsStep(size_t /*strips*/, size_t /*entries*/) const { return true; }

  // The strips' weighted sums, each times its orbit size. Cancelled if it was stopped.
  virtual absl::StatusOr<Count> SumStrips(std::span<const Strip> strips,
                                          const StopSignal& stop) = 0;

 private:
  class Walk;
};

}  // namespace nqueens::color
