#include "client/signals.h"

#include <atomic>
#include <csignal>

namespace nqueens {
namespace {

std::atomic<bool> asked_to_stop = false;

}  // namespace

void CatchStopSignals() {
  struct sigaction action = {};
  action.sa_handler = [](int /*signal*/) { asked_to_stop = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

bool WasAskedToStop() { return asked_to_stop; }

}  // namespace nqueens
