#include "client/commands/referee.h"

#include "client/machine.h"
#include "client/options/choices.h"
#include "kernels/base/clock.h"
#include "kernels/runtime/host.h"

namespace nqueens {

void Referee::Tend() {
  // Long enough for workers to come back after a restart.
  constexpr absl::Duration kPatience = absl::Seconds(1);
  if (!coordinator_.NeedsReferee()) {
    worker_ = nullptr;
    last_needless_ = SteadyNow();
    return;
  }
  if (worker_ || SteadyNow() - last_needless_ < kPatience) return;
  absl::StatusOr<std::vector<Device>> cpu =
      ChooseDevices({.threads = (AllowedCpus() + 1) / 2, .gpus = "none"});
  if (!cpu.ok()) return;
  worker_ = std::make_unique<Worker>(connection_, *std::move(cpu),
                                     WorkerOptions{.identity = OwnIdentity("referee"),
                                                   .seat = "referee on " + HostName(),
                                                   .is_referee = true});
}

}  // namespace nqueens
