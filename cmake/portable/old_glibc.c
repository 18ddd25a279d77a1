// What the static libraries need from a glibc that is newer than 2.28. Each __wrap_ function
// replaces its namesake.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

// Never true, which is always safe.
char __wrap___libc_single_threaded = 0;

typedef int Main(int, char**, char**);
extern Main* const __init_array_start[];
extern Main* const __init_array_end[];
int OldStartMain(Main*, int, char**, Main*, void*, void*, void*);
__asm__(".symver OldStartMain, __libc_start_main@GLIBC_2.2.5");

static int RunConstructors(int argc, char** argv, char** environment) {
  for (Main* const* each = __init_array_start; each != __init_array_end; ++each)
    (*each)(argc, argv, environment);
  return 0;
}

// Before 2.34, a program had to run its own constructors.
int __wrap___libc_start_main(Main* main, int argc, char** argv, Main* unused, void* fini,
                             void* loader_fini, void* stack_end) {
  return OldStartMain(main, argc, argv, RunConstructors, fini, loader_fini, stack_end);
}

// On x86-64, the kernel's structure is glibc's, with or without the 64.
int __wrap_stat(const char* path, struct stat* to) {
  return syscall(SYS_newfstatat, AT_FDCWD, path, to, 0);
}
int __wrap_lstat(const char* path, struct stat* to) {
  return syscall(SYS_newfstatat, AT_FDCWD, path, to, AT_SYMLINK_NOFOLLOW);
}
int __wrap_fstat(int file, struct stat* to) { return syscall(SYS_fstat, file, to); }
int __wrap_stat64(const char*, struct stat*) __attribute__((alias("__wrap_stat")));
int __wrap_lstat64(const char*, struct stat*) __attribute__((alias("__wrap_lstat")));
int __wrap_fstat64(int, struct stat*) __attribute__((alias("__wrap_fstat")));

// By the time of day, which the caller's loop corrects if it jumps.
int __wrap_pthread_cond_clockwait(pthread_cond_t* condition, pthread_mutex_t* mutex,
                                  clockid_t clock, const struct timespec* deadline) {
  const int64_t second = 1000000000;
  struct timespec own;
  struct timespec real;
  clock_gettime(clock, &own);
  clock_gettime(CLOCK_REALTIME, &real);
  const int64_t fraction = real.tv_nsec + deadline->tv_nsec - own.tv_nsec + second;
  real.tv_sec += deadline->tv_sec - own.tv_sec + fraction / second - 1;
  real.tv_nsec = fraction % second;
  return pthread_cond_timedwait(condition, mutex, &real);
}

uint32_t __wrap_arc4random(void) {
  uint32_t value;
  if (getentropy(&value, sizeof(value)) != 0) abort();
  return value;
}

static int FindFrames(struct dl_phdr_info* object, size_t size, void* argument) {
  struct dl_find_object* const found = argument;
  const uintptr_t offset = (uintptr_t)found->dlfo_map_start - object->dlpi_addr;
  int holds_address = 0;
  found->dlfo_eh_frame = NULL;
  for (const ElfW(Phdr)* part = object->dlpi_phdr; part != object->dlpi_phdr + object->dlpi_phnum;
       ++part) {
    holds_address |= part->p_type == PT_LOAD && offset - part->p_vaddr < part->p_memsz;
    if (part->p_type == PT_GNU_EH_FRAME)
      found->dlfo_eh_frame = (void*)(object->dlpi_addr + part->p_vaddr);
  }
  return holds_address;
}

// For the unwinder, which reads only the frames.
int __wrap__dl_find_object(void* address, struct dl_find_object* found) {
  found->dlfo_map_start = address;
  return dl_iterate_phdr(FindFrames, found) ? 0 : -1;
}
