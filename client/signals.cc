#include "client/signals.h"

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace nqueens {
namespace {

std::atomic<bool> asked_to_stop = false;

void Handle(int signal, void (*handler)(int)) {
  struct sigaction action = {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

void EndOn(int signal) {
  if (getpid() != 1) return Handle(signal, SIG_DFL);
  Handle(signal, [](int number) { _exit(128 + number); });
}

}  // namespace

void EndOnStopSignals() {
  if (getpid() != 1) return;
  for (const int signal : {SIGINT, SIGTERM}) EndOn(signal);
}

void CatchStopSignals() {
  for (const int signal : {SIGINT, SIGTERM}) {
    Handle(signal, [](int number) {
      asked_to_stop = true;
      EndOn(number);
    });
  }
}

bool WasAskedToStop() { return asked_to_stop; }

}  // namespace nqueens
