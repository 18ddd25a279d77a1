#pragma once

#include <memory>

#include "kernels/base/clock.h"
#include "proto/rpc.h"
#include "server/coordinator.h"
#include "worker/worker.h"

namespace nqueens {

// The coordinator's own machine, as the witness of last resort. It is attached only while some
// dispute has nobody else to settle it.
class Referee {
 public:
  Referee(Coordinator& coordinator, Connection connection)
      : coordinator_(coordinator), connection_(std::move(connection)) {}

  // Call it several times a second.
  void Tend();

 private:
  Coordinator& coordinator_;
  Connection connection_;
  std::unique_ptr<Worker> worker_;
  absl::Time last_needless_ = SteadyNow();
};

}  // namespace nqueens
