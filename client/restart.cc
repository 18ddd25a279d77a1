#include "client/restart.h"

#include <fcntl.h>
#include <sys/auxv.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>
#include <filesystem>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "client/output/progress.h"
#include "client/signals.h"
#include "kernels/base/clock.h"
#include "kernels/simt/cuda_gpu.h"

namespace nqueens {
namespace {

constexpr char kRestartsVariable[] = "NQUEENS_RESTARTS";
constexpr int kMostRestartsInARow = 3;
// Cards that have worked for so long start with a clean record.
constexpr absl::Duration kSoundRun = absl::Hours(1);

std::atomic<bool> may_restart = false;
const absl::Time process_start = SteadyNow();

int RestartsInARow() {
  static const int restarts = [] {
    const char* const text = std::getenv(kRestartsVariable);
    int number = 0;
    return text != nullptr && absl::SimpleAtoi(text, &number) ? number : 0;
  }();
  return restarts;
}

// As of the first error.
int RestartsHeldAgainst() {
  static const int restarts = SteadyNow() - process_start > kSoundRun ? 0 : RestartsInARow();
  return restarts;
}

// The driver's files would keep the broken contexts alive.
void CloseFilesAtExec() {
  std::error_code ignored;
  for (const auto& file : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
    const int descriptor = std::atoi(file.path().filename().c_str());
    if (descriptor > STDERR_FILENO) fcntl(descriptor, F_SETFD, FD_CLOEXEC);
  }
}

}  // namespace

void AllowRestart() { may_restart = true; }

void ForbidRestart() { may_restart = false; }

bool IsRestartDue() {
  return may_restart && !simt::CudaFailure().ok() && RestartsHeldAgainst() < kMostRestartsInARow;
}

bool WasRestarted() { return RestartsInARow() > 0; }

void RestartIfDue(const absl::Status& outcome, char** argv) {
  if (!IsRestartDue() || outcome.ok() || absl::IsInvalidArgument(outcome)) return;
  const int restarts = RestartsHeldAgainst() + 1;
  Tell(absl::StrCat("Starting again after a CUDA error, to get the GPUs back (try ", restarts,
                    " of ", kMostRestartsInARow, "): ", simt::CudaFailure().message()));
  absl::SleepFor(absl::Milliseconds(250) * restarts);
  if (WasAskedToStop()) return;
  setenv(kRestartsVariable, absl::StrCat(restarts).c_str(), 1);
  CloseFilesAtExec();
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  execv(reinterpret_cast<const char*>(getauxval(AT_EXECFN)), argv);
}

}  // namespace nqueens
