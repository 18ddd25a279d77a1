#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "client/commands/commands.h"
#include "client/machine.h"
#include "client/options/choices.h"
#include "client/remote/secrets.h"
#include "client/restart.h"
#include "client/shortages.h"
#include "client/signals.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/host.h"
#include "server/limits.h"
#include "worker/worker.h"

namespace nqueens {

absl::Status RunWork(const Options& options) {
  RETURN_IF_ERROR(CheckText("--name", options.worker_name, kMaxNameBytes));
  ASSIGN_OR_RETURN(std::vector<Device> devices, ChooseDevices(options.how));
  RETURN_IF_ERROR(RequireRoomForThreads(Worker::ThreadsFor(devices)));
  ASSIGN_OR_RETURN(const auto connection, Connect(options.server));
  CatchStopSignals();
  AllowRestart();
  Worker worker(*connection, std::move(devices),
                {.identity = OwnIdentity(options.worker_name),
                 .seat = options.worker_name.empty() ? HostName() : ""});

  const absl::Duration patience =
      options.exit_when_idle ? absl::Seconds(*options.exit_when_idle) : absl::InfiniteDuration();
  while (!WasAskedToStop() && IsFit(worker, options.how)) {
    if (worker.IdleTime() > patience) {
      const absl::Status finished = worker.Finish(absl::ZeroDuration(), absl::Seconds(2));
      // Idleness is a failure if there was nobody to ask for work.
      return worker.IsConnected() ? finished
                                  : absl::UnavailableError(absl::StrCat(
                                        "no coordinator answers at ", options.server.address,
                                        "; name it with --server"));
    }
    absl::SleepFor(absl::Milliseconds(50));
  }
  RETURN_IF_ERROR(worker.Finish(GraceOfStop(options.grace_seconds)));
  return IsRestartDue() && !WasAskedToStop() ? absl::UnavailableError("a GPU has failed")
                                             : absl::OkStatus();
}

}  // namespace nqueens
