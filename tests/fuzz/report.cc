// Leases work of a problem that the input picks, and reports on it with keys that the input spells.
#include <fuzzer/FuzzedDataProvider.h>

#include "proto/library_logs.h"
#include "server/scheduler/scheduler.h"
#include "tests/support/fake_worker.h"
#include "tests/support/invariant.h"

namespace nqueens {
namespace {

// Keys start from the lease's own, or almost none would be well formed.
void SpellBatch(FuzzedDataProvider& input, const v1::Span& leased, v1::Batch& batch) {
  const auto key = [&] {
    std::string spelled = input.ConsumeBool() ? leased.begin() : leased.end();
    const std::string patch = input.ConsumeRandomLengthString(12);
    return spelled.replace(input.ConsumeIntegralInRange<size_t>(0, spelled.size()), patch.size(),
                           patch);
  };
  while (input.ConsumeBool()) {
    v1::Span& span = *batch.add_spans();
    span.set_begin(key());
    span.set_end(key());
  }
}

void Fuzz(FuzzedDataProvider& input) {
  nqueens::SilenceLibraries();
  v1::SubmitCampaignRequest request =
      SubmitRequest({input.ConsumeIntegralInRange(0, 8),
                     static_cast<Method>(input.ConsumeIntegralInRange(0, 4))});
  request.MergeFromString(input.ConsumeRandomLengthString());
  // Large boards take too long to plan.
  if (request.problem().n() > 10 && request.problem().n() <= kMaxConstrainedSize) return;
  Scheduler scheduler(WorkTable(), {.seed = 1}, [] { return 0; });
  if (!scheduler.Submit(request).ok()) return;
  const FakeWorker worker(1);
  while (input.remaining_bytes() > 0) {
    const v1::Lease lease = ValueOf(scheduler.Lease(worker.LeaseRequest())).lease();
    if (lease.token() == 0) break;
    v1::ReportRequest report = worker.Report(lease, 1, {});
    SpellBatch(input, lease.work().spans(0), *report.mutable_done());
    SpellBatch(input, lease.work().spans(0), *report.mutable_returned());
    report.MergeFromString(input.ConsumeRandomLengthString());
    scheduler.Report(report).IgnoreError();
  }
  const auto store = ValueOf(Store::Open(""));
  if (!store->Apply(scheduler.TakeChanges()).ok()) std::abort();
  ExpectExactCover(*store, 1, WholesOf(ValueOf(FromMessage(request.problem()))));
  if (testing::Test::HasFailure() || !WorkTable::Restore(ValueOf(store->Load())).ok()) std::abort();
}

}  // namespace
}  // namespace nqueens

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  FuzzedDataProvider input(data, size);
  nqueens::Fuzz(input);
  return 0;
}
