// Time for durations and deadlines. absl::Now() and Abseil's timed waits follow the wall clock,
// which NTP or a resumed VM may set back; so do the standard library's with glibc before 2.30.
#pragma once

#include <pthread.h>

#include <algorithm>
#include <ctime>

#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"
#include "kernels/base/checked.h"

namespace nqueens {

// It never runs backward, and is no date.
inline absl::Time SteadyNow() {
  timespec reading = {};
  clock_gettime(CLOCK_MONOTONIC, &reading);
  return absl::TimeFromTimespec(reading);
}

inline double SecondsSince(absl::Time start) { return absl::ToDoubleSeconds(SteadyNow() - start); }

// The processor time of this thread, which other programs' load does not stretch.
inline double ThreadSeconds() {
  if (kIsChecked && work_is_time)
    return 1e-9 * static_cast<double>(work_done[0] + work_done[1] + work_done[2]);
  timespec reading = {};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &reading);
  return absl::ToDoubleSeconds(absl::DurationFromTimespec(reading));
}

// A condition variable whose deadlines are readings of SteadyNow().
class SteadyCondVar {
 public:
  SteadyCondVar() {
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&condition_, &attributes);
    pthread_condattr_destroy(&attributes);
  }
  SteadyCondVar(const SteadyCondVar&) = delete;
  SteadyCondVar& operator=(const SteadyCondVar&) = delete;
  ~SteadyCondVar() { pthread_cond_destroy(&condition_); }

  // False once the deadline has passed. It may also wake for no reason.
  bool WaitUntil(absl::Mutex& mutex, absl::Time deadline) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) {
    const timespec due = absl::ToTimespec(std::min(deadline, SteadyNow() + absl::Hours(24)));
    // The gate is taken first, so that no signal can fall between the unlocking and the wait.
    pthread_mutex_lock(&gate_);
    mutex.Unlock();
    pthread_cond_timedwait(&condition_, &gate_, &due);
    pthread_mutex_unlock(&gate_);
    mutex.Lock();
    return SteadyNow() < deadline;
  }

  void SignalAll() {
    pthread_mutex_lock(&gate_);
    pthread_cond_broadcast(&condition_);
    pthread_mutex_unlock(&gate_);
  }

 private:
  pthread_mutex_t gate_ = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t condition_;
};

// Something that happens once, and that threads can wait for.
class Event {
 public:
  void Set() {
    const absl::MutexLock lock(&mutex_);
    is_set_ = true;
    changed_.SignalAll();
  }

  // Whether it has happened.
  bool WaitFor(absl::Duration timeout) {
    const absl::Time deadline = SteadyNow() + timeout;
    const absl::MutexLock lock(&mutex_);
    while (!is_set_ && changed_.WaitUntil(mutex_, deadline)) continue;
    return is_set_;
  }

 private:
  absl::Mutex mutex_;
  SteadyCondVar changed_;
  bool is_set_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace nqueens
