#include "client/shortages.h"

#include <malloc.h>
#include <pthread.h>
#include <unistd.h>

#include <csignal>
#include <exception>
#include <new>
#include <string_view>
#include <system_error>
#include <thread>
#include <vector>

#include "kernels/base/clock.h"
#include "kernels/base/fatal.h"
#include "kernels/runtime/host.h"

namespace nqueens {
namespace {

constexpr char kNoThread[] =
    "cannot start a thread; lower --threads, or raise the limits on processes and memory (ulimit "
    "-u "
    "and -v)";

void Say(std::string_view line) {
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, line.data(), line.size());
}

// Libraries abort, some without a word, when they get no memory or no thread.
void OnAbort(int /*signal*/) {
  if (!AddressSpaceLimit()) {
    return Say(
        "nqueens: aborted; if memory and threads were not short, GRPC_VERBOSITY=error may show "
        "why\n");
  }
  Say("nqueens: aborted, probably for lack of memory under ulimit -v; lower --threads, or raise "
      "it\n");
  _exit(EXIT_FAILURE);
}

[[noreturn]] void OnTerminate() {
  try {
    if (const std::exception_ptr thrown = std::current_exception()) std::rethrow_exception(thrown);
  } catch (const std::bad_alloc&) {
    DieOfMemory();
  } catch (const std::system_error& error) {
    Die(error.code() != std::errc::resource_unavailable_try_again ? error.what() : kNoThread);
  } catch (const std::exception& error) {
    Die(error.what());
  }
  std::abort();
}

}  // namespace

// By default each thread reserves 64 MB for its allocations, and as much stack as the first.
void FitAddressSpace() {
  if (!AddressSpaceLimit()) return;
  mallopt(M_ARENA_MAX, 1);
  pthread_attr_t attributes;
  if (pthread_getattr_default_np(&attributes) != 0) return;
  pthread_attr_setstacksize(&attributes, size_t{2} << 20);
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
}

absl::Status RequireRoomForThreads(int own) {
  constexpr int kGrpcThreads = 16;
  Event released;
  std::vector<std::jthread> threads;
  absl::Status status;
  try {
    while (std::ssize(threads) < kGrpcThreads + own)
      threads.emplace_back([&] { released.WaitFor(absl::InfiniteDuration()); });
  } catch (const std::system_error&) {
    status = absl::ResourceExhaustedError(kNoThread);
  }
  released.Set();
  return status;
}

void ExplainAborts() {
  std::set_terminate(OnTerminate);
  std::signal(SIGABRT, OnAbort);
}

}  // namespace nqueens
