// Preloaded, it sets the wall clock back an hour once the file that CLOCK_STEP names exists: for
// readings, and for the deadlines of timed waits.
#include <dlfcn.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <ctime>

namespace {

time_t Step() {
  const char* const file = std::getenv("CLOCK_STEP");
  return file != nullptr && access(file, F_OK) == 0 ? 3600 : 0;
}

}  // namespace

extern "C" int SteppedClock(clockid_t clock, timespec* reading) __asm__("clock_gettime");
extern "C" int64_t SteppedCall(int64_t number, int64_t a, int64_t b, int64_t c, timespec* due,
                               int64_t e, int64_t f) __asm__("syscall");

int SteppedClock(clockid_t clock, timespec* reading) {
  static const auto real =
      reinterpret_cast<decltype(&SteppedClock)>(dlsym(RTLD_NEXT, "clock_gettime"));
  const int status = real(clock, reading);
  if (clock == CLOCK_REALTIME) reading->tv_sec -= Step();
  return status;
}

int64_t SteppedCall(int64_t number, int64_t a, int64_t b, int64_t c, timespec* due, int64_t e,
                    int64_t f) {
  static const auto real = reinterpret_cast<decltype(&SteppedCall)>(dlsym(RTLD_NEXT, "syscall"));
  if (number != SYS_futex || (b & FUTEX_CLOCK_REALTIME) == 0 || due == nullptr)
    return real(number, a, b, c, due, e, f);
  timespec later = {due->tv_sec + Step(), due->tv_nsec};
  return real(number, a, b, c, &later, e, f);
}
