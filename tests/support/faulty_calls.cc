// Preloaded, it plays a cluster's file system, as these variables say:
// - LOCKS=ignored makes every lock succeed, as where locks stay on one node; LOCKS=refused makes
//   each fail with ENOSYS.
// - FAULTY_PATH and FAULTY_CALL=K make the Kth call on a path that contains the text fail with EIO,
//   and print its name. With FAULT=crash, the process is killed there instead.
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>

namespace {

bool LocksAre(const char* kind) {
  const char* const locks = std::getenv("LOCKS");
  return locks != nullptr && std::strcmp(locks, kind) == 0;
}

int Fail(int error) {
  errno = error;
  return -1;
}

bool IsFaulty(const char* call, const char* path) {
  static std::atomic<int> calls = 0;
  const char* const part = std::getenv("FAULTY_PATH");
  const char* const number = std::getenv("FAULTY_CALL");
  if (part == nullptr || number == nullptr || std::strstr(path, part) == nullptr ||
      ++calls != std::atoi(number)) {
    return false;
  }
  std::fprintf(stderr, "injected: %s\n", call);
  if (std::getenv("FAULT") != nullptr) std::raise(SIGKILL);
  return true;
}

bool IsFaulty(const char* call, int file) {
  std::array<char, 4096> path = {};
  return readlink(("/proc/self/fd/" + std::to_string(file)).c_str(), path.data(), path.size() - 1) >
             0 &&
         IsFaulty(call, path.data());
}

}  // namespace

// Defines a function of the C library, whose first argument is a path or a descriptor.
#define FAULTY(name, First, ...)                                                                 \
  extern "C" int64_t Faulty_##name(First first, int64_t a, int64_t b, int64_t c) __asm__(#name); \
  int64_t Faulty_##name(First first, int64_t a, int64_t b, [[maybe_unused]] int64_t c) {         \
    static_cast<void>(a + b);                                                                    \
    return IsFaulty(#name, first) ? Fail(EIO) : syscall(__VA_ARGS__);                            \
  }

FAULTY(open, const char*, SYS_openat, AT_FDCWD, first, a, b)
FAULTY(link, const char*, SYS_linkat, AT_FDCWD, first, AT_FDCWD, a, 0)
FAULTY(stat, const char*, SYS_newfstatat, AT_FDCWD, first, a, 0)
FAULTY(fstat, int, SYS_fstat, first, a)
FAULTY(read, int, SYS_read, first, a, b)
FAULTY(pread, int, SYS_pread64, first, a, b, c)
FAULTY(pwrite, int, SYS_pwrite64, first, a, b, c)
FAULTY(pwrite64, int, SYS_pwrite64, first, a, b, c)
FAULTY(ftruncate, int, SYS_ftruncate, first, a)
FAULTY(fsync, int, SYS_fsync, first)
FAULTY(fdatasync, int, SYS_fdatasync, first)
FAULTY(close, int, SYS_close, first)

extern "C" int FaultyFlock(int file, int how) __asm__("flock");
extern "C" int FaultyFcntl(int file, int command, void* argument) __asm__("fcntl");
extern "C" int FaultyFcntl64(int file, int command, void* argument) __asm__("fcntl64");

int FaultyFlock(int file, int how) {
  if (LocksAre("refused")) return Fail(ENOSYS);
  return LocksAre("ignored") ? 0 : static_cast<int>(syscall(SYS_flock, file, how));
}

int FaultyFcntl(int file, int command, void* argument) {
  const bool is_lock = command == F_GETLK || command == F_SETLK || command == F_SETLKW;
  if (is_lock && LocksAre("refused")) return Fail(ENOSYS);
  if (!is_lock || !LocksAre("ignored"))
    return static_cast<int>(syscall(SYS_fcntl, file, command, argument));
  if (command == F_GETLK) static_cast<struct flock*>(argument)->l_type = F_UNLCK;
  return 0;
}

int FaultyFcntl64(int file, int command, void* argument) {
  return FaultyFcntl(file, command, argument);
}
