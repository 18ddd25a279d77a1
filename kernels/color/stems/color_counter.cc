#include "kernels/color/stems/color_counter.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/stems/color_counter.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/color/stems/leaf_counter-inl.h"
#include "kernels/color/stems/stem_counter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

class VectorCounter final : public ColorCounter {
 public:
  VectorCounter(size_t frontier_bytes, FaultHook hook, int least_relayed_queens)
      : hook_(std::move(hook)), space_(frontier_bytes, least_relayed_queens, findings_, hook_) {}

  int lanes() const override { return kLanes; }

  absl::Status Count(const ColorTask& task, const StopSignal& stop, Deliver deliver) override {
    NQUEENS_ASSERT(SizeOf(task.closed_rows) == SizeOf(task.closed_columns));
    if (task.plan->is_listed) return Feed(task, stop, LeafCounter(task, lister_, stop, deliver));
    return Feed(task, stop, StemCounter(task, space_, stop, deliver));
  }

  absl::Status TakeFinding() override { return findings_.Take(); }

 private:
  template <class Counter>
  absl::Status Feed(const ColorTask& task, const StopSignal& stop, Counter&& counter) {
    lister_.ListRoots(Squares(task.n, task.closed_parity, 0),
                      OrderOfClosedRows({task.n, task.closed_parity}, task.closed_rows, task.pass),
                      task.closed_columns, stop, [&](Tray roots) HWY_ATTR { counter.Add(roots); });
    return counter.Finish();
  }

  FaultHook hook_;
  Findings findings_;
  Lister lister_{findings_, hook_};
  StemCounter::Workspace space_;
};

ColorCounter* NewCounter(size_t frontier_bytes, const FaultHook& hook, int least_relayed_queens) {
  return new VectorCounter(frontier_bytes, hook, least_relayed_queens);
}

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::color::stems {

HWY_EXPORT(NewCounter);

std::unique_ptr<ColorCounter> MakeColorCounter(size_t frontier_bytes, const FaultHook& hook,
                                               int least_relayed_queens) {
  return std::unique_ptr<ColorCounter>(
      HWY_DYNAMIC_DISPATCH(NewCounter)(frontier_bytes, hook, least_relayed_queens));
}

}  // namespace nqueens::color::stems
#endif
