#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <iostream>

#include "absl/synchronization/mutex.h"
#include "client/options/command_line.h"
#include "client/output/format.h"
#include "client/restart.h"
#include "client/shortages.h"
#include "client/signals.h"
#include "proto/library_logs.h"
#include "proto/rpc.h"
#include "spdlog/sinks/stdout_sinks.h"
#include "spdlog/spdlog.h"

namespace {

constexpr int kFailure = 1;
constexpr int kBadInput = 2;

#ifdef __x86_64__
// The kernels are built with this instruction, and any of their constructors might use it.
[[gnu::constructor(101)]] void RefuseOldProcessor() {
  __builtin_cpu_init();
  if (__builtin_cpu_supports("popcnt") != 0) return;
  std::fputs(
      "nqueens: this processor lacks the POPCNT instruction; in a virtual machine, choose the CPU "
      "model 'host'\n",
      stderr);
  std::_Exit(kFailure);
}
#endif

// A file would get the number of a closed stream, and with it our messages. Each is opened the
// wrong way round, so that using it still fails.
void FillClosedStreams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) >= 0) continue;
    // A bare root may lack /dev.
    if (open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0) open("/", O_PATH);
  }
}

void SetUpLogs() {
  spdlog::set_default_logger(spdlog::stderr_logger_mt("nqueens"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%SZ %l %v", spdlog::pattern_time_type::utc);
  nqueens::SilenceLibraries();
}

}  // namespace

int main(int argc, char** argv) {
  FillClosedStreams();
  nqueens::FitAddressSpace();
  nqueens::ExplainAborts();
  // Debian builds Abseil with a lock-order checker that is slow, and grows with each mutex.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  nqueens::UseSystemResolver();
  nqueens::EndOnStopSignals();
  nqueens::EndWithParent();
  SetUpLogs();
  absl::Status status = nqueens::RunCommandLine(argc, argv);
  if (!std::cout.flush()) status.Update(absl::DataLossError("cannot write to standard output"));
  nqueens::RestartIfDue(status, argv);
  if (status.ok()) return EXIT_SUCCESS;
  std::cerr << "nqueens: " << nqueens::Printable(std::string(status.message())) << '\n';
  return absl::IsInvalidArgument(status) || absl::IsNotFound(status) ? kBadInput : kFailure;
}
