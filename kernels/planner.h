#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "kernels/span.h"
#include "kernels/subtotals.h"

namespace nqueens {

// Expected work, in seconds of one core. Only ratios need to be right: devices measure their rate.
using Weight = double;

// A kernel that shares no counting code with the others, but is too slow for most checks.
struct SlowKernel {
  std::string_view name;  // Empty if there is none.
  double slowdown = 1;
};

// Weighs and cuts the work of one problem, and never lists it. Safe to share between threads.
class Planner {
 public:
  virtual ~Planner() = default;

  virtual Span Whole() const = 0;

  // Whether `key` is well formed. The other methods, and kernels, take only such keys.
  virtual bool Accepts(const Key& key) const = 0;

  // Additive, up to rounding.
  virtual Weight Weigh(const Span& span) const = 0;

  // Slower, and nearer the truth for a short span. Over the whole line the two agree.
  virtual Weight WeighClosely(const Span& span) const { return Weigh(span); }

  // A key strictly inside `span` with about `front` before it; none if no cut is worth making.
  virtual std::optional<Key> Cut(const Span& span, Weight front) const = 0;

  // A loose bound on the count of a span, to refuse nonsense.
  virtual double MostSolutions(const Span& span) const = 0;

  // A kernel that far outruns the others of its method on this problem, if there is one.
  virtual std::string_view SuitedKernel() const { return ""; }

  virtual SlowKernel slow_kernel() const { return {}; }

  // Visits, in order, the first keys of enough pieces for so many shards, each with a number that
  // pieces of like cost share. Shards are stored, so this never changes, and uses no cost model.
  using PieceVisitor = std::function<void(const Key& begin, uint64_t kind)>;
  virtual void VisitPieces(int64_t /*shards*/, const PieceVisitor& visit) const {
    visit(Whole().begin, 0);
  }

  // The part of the work that adds to a section.
  virtual Spans Narrow(const Spans& work, Section /*section*/) const { return work; }
};

Weight WeighAll(const Planner& planner, const Spans& spans);

// Shard `index`, from 0, of `shards` of about equal cost. Together they are the whole.
// Shards that are `for_rest` are dealt more finely, and each number of them in an order of its own.
// So they also divide evenly whatever other shards have left.
Spans ShardOf(const Planner& planner, int64_t index, int64_t shards, bool for_rest = false);

// What to ask of TakeFront for batch number `batch`. Now and then it is little, so that even the
// ledger of the fastest devices has results that an audit can afford.
inline Weight NowAndThenLight(int64_t batch, Weight usual) {
  return batch % 32 == 31 ? std::min<Weight>(usual, 5) : usual;
}

// Removes about `wanted` from the front of a tidy batch and returns it. Takes something unless the
// batch is empty.
Spans TakeFront(const Planner& planner, Weight wanted, Spans& spans);

}  // namespace nqueens
