// Debian's Abseil is not built for TSan, which therefore cannot see its locks. Linked into a
// program, these stand in front of the library's functions and say what they do.
#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>

#include "absl/synchronization/mutex.h"
#include "absl/time/clock.h"

namespace {

template <typename Result, typename... Arguments>
Result Forward(const char* symbol, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, symbol))(arguments...);
}

template <typename... Arguments>
bool Waiting(absl::Mutex* mutex, const char* symbol, Arguments... arguments) {
  __tsan_release(mutex);
  const bool result = Forward<bool>(symbol, arguments...);
  __tsan_acquire(mutex);
  return result;
}

// Its lock-order checker has locks of its own, and TSan does that job here.
[[maybe_unused]] const bool kIsCheckerOff = [] {
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  return true;
}();

}  // namespace

void absl::Mutex::Lock() {
  Forward<void>("_ZN4absl7debian35Mutex4LockEv", this);
  __tsan_acquire(this);
}

void absl::Mutex::Unlock() {
  __tsan_release(this);
  Forward<void>("_ZN4absl7debian35Mutex6UnlockEv", this);
}

bool absl::Mutex::TryLock() {
  const bool is_held = Forward<bool>("_ZN4absl7debian35Mutex7TryLockEv", this);
  if (is_held) __tsan_acquire(this);
  return is_held;
}

bool absl::Mutex::AwaitWithTimeout(const Condition& condition, Duration timeout) {
  return Waiting(this, "_ZN4absl7debian35Mutex16AwaitWithTimeoutERKNS0_9ConditionENS0_8DurationE",
                 this, &condition, timeout);
}

void absl::CondVar::Wait(Mutex* mutex) { WaitWithDeadline(mutex, InfiniteFuture()); }

bool absl::CondVar::WaitWithTimeout(Mutex* mutex, Duration timeout) {
  return WaitWithDeadline(mutex, Now() + timeout);
}

bool absl::CondVar::WaitWithDeadline(Mutex* mutex, Time deadline) {
  return Waiting(mutex, "_ZN4absl7debian37CondVar16WaitWithDeadlineEPNS0_5MutexENS0_4TimeE", this,
                 mutex, deadline);
}
