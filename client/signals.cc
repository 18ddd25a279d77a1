#include "client/signals.h"

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <ctime>
#include <thread>

#include "absl/strings/numbers.h"

namespace nqueens {
namespace {

std::atomic<bool> asked_to_stop = false;
std::atomic<bool> was_interrupted = false;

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

// timeout(1) signals both the process and its group, so one request may come twice at once.
template <int kSignal>
void StopOrEnd(int /*signal*/) {
  static std::atomic<int64_t> first_asked = 0;
  timespec time = {};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const int64_t milliseconds = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  int64_t first = 0;
  if (!first_asked.compare_exchange_strong(first, milliseconds) && milliseconds - first >= 1000) {
    EndOn(kSignal);
    std::raise(kSignal);
  }
  if (kSignal == SIGINT) was_interrupted = true;
  asked_to_stop = true;
}

// As nohup leaves SIGHUP.
bool IsIgnored(int signal) {
  struct sigaction action = {};
  return sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

}  // namespace

void EndOnStopSignals() {
  if (getpid() != 1) return;
  for (const int signal : {SIGINT, SIGTERM}) EndOn(signal);
}

// The kernel's own signal would come when the parent's thread ends, which may be sooner.
void EndWithParent() {
  const char* const text = std::getenv("NQUEENS_PARENT");
  pid_t parent = 0;
  if (text == nullptr || !absl::SimpleAtoi(text, &parent) || parent <= 0) return;
  std::thread([parent, starter = getppid()] {
    while (getppid() == starter && (kill(parent, 0) == 0 || errno != ESRCH))
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
    kill(getpid(), SIGTERM);
  }).detach();
}

void CatchStopSignals() {
  Handle(SIGINT, StopOrEnd<SIGINT>);
  Handle(SIGTERM, StopOrEnd<SIGTERM>);
  for (const int signal : {SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU}) {
    if (!IsIgnored(signal)) Handle(signal, [](int /*signal*/) { asked_to_stop = true; });
  }
  // A write past a size limit should fail like any other.
  Handle(SIGXFSZ, SIG_IGN);
}

bool WasAskedToStop() { return asked_to_stop; }

absl::Duration GraceOfStop(double seconds) {
  return absl::Seconds(asked_to_stop && !was_interrupted ? seconds : 0);
}

}  // namespace nqueens
