#include <cstdio>
#include <cstdlib>
#include <iostream>

#include "absl/synchronization/mutex.h"
#include "client/options/command_line.h"
#include "client/output/format.h"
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

void SetUpLogs() {
  spdlog::set_default_logger(spdlog::stderr_logger_mt("nqueens"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%SZ %l %v", spdlog::pattern_time_type::utc);
  nqueens::SilenceLibraries();
}

}  // namespace

int main(int argc, char** argv) {
  nqueens::FitAddressSpace();
  nqueens::ExplainAborts();
  // Debian builds Abseil with a lock-order checker that is slow, and grows with each mutex.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  nqueens::UseSystemResolver();
  nqueens::EndOnStopSignals();
  SetUpLogs();
  absl::Status status = nqueens::RunCommandLine(argc, argv);
  if (!std::cout.flush()) status.Update(absl::DataLossError("cannot write to standard output"));
  if (status.ok()) return EXIT_SUCCESS;
  std::cerr << "nqueens: " << nqueens::Printable(std::string(status.message())) << '\n';
  return absl::IsInvalidArgument(status) || absl::IsNotFound(status) ? kBadInput : kFailure;
}
