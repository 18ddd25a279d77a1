// Preloaded, it makes every file lock succeed, as on a file system that keeps locks on one node.
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

extern "C" int WithoutLocks(int file, int command, void* argument) __asm__("fcntl64");

int WithoutLocks(int file, int command, void* argument) {
  if (command == F_GETLK) static_cast<struct flock*>(argument)->l_type = F_UNLCK;
  if (command == F_GETLK || command == F_SETLK || command == F_SETLKW) return 0;
  return static_cast<int>(syscall(SYS_fcntl, file, command, argument));
}
