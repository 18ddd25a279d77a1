#include "ledger/report.h"

#include <algorithm>

#include "ledger/origin.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

// Nothing else checks the times in a ledger.
double Sane(double seconds) { return seconds > 0 && seconds < 1e12 ? seconds : 0; }

bool ShareMachine(const v1::WorkerIdentity& one, const v1::WorkerIdentity& other) {
  return one.machine() == other.machine() && (!one.machine().empty() || one.name() == other.name());
}

}  // namespace

void Report::Add(const v1::Result& result, Weight weight) {
  if (result.standing() == v1::STANDING_TAKEN_BACK || result.work().spans().empty()) return;
  const auto add = [&](const v1::Run& run, bool is_check) {
    const v1::WorkerIdentity& worker = run.worker();
    const int64_t date = DateOf(run.ended_at());
    Effort& own = efforts[{worker.machine(), GivenNameOf(worker), worker.model(), worker.build(),
                           run.kernel()}];
    for (Effort* effort : {&own, &total}) {
      ++(is_check ? effort->checks : effort->results);
      effort->untimed += date == 0 ? 1 : 0;
      effort->weight += is_check ? 0 : weight;
      effort->cpu_seconds += Sane(run.cpu_seconds());
      effort->card_seconds += Sane(run.card_seconds());
    }
    if (date == 0) return;
    const int64_t start = date - static_cast<int64_t>(Sane(run.seconds()));
    began_at = began_at == 0 ? start : std::min(began_at, start);
    ended_at = std::max(ended_at, date);
  };
  add(result.run(), false);
  bool has_other_witness = false;
  for (const v1::Run& check : result.checks()) {
    add(check, true);
    has_other_witness |= check.count() == result.run().count() &&
                         !ShareMachine(check.worker(), result.run().worker());
  }
  if (result.standing() == v1::STANDING_CONFIRMED)
    (has_other_witness ? confirmed_elsewhere : confirmed_at_home) += weight;
}

}  // namespace nqueens
