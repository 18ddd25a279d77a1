#pragma once

#include <algorithm>
#include <functional>
#include <utility>

namespace nqueens {

// A reading of a steady clock.
using Seconds = double;
using Clock = std::function<Seconds()>;

// The scheduler's own time. It only runs forward, and never leaps: a coordinator that was suspended
// heard no heartbeats, and must not blame its workers for that.
class Timekeeper {
 public:
  Timekeeper(Clock clock, Seconds lease_seconds)
      : clock_(std::move(clock)), lease_seconds_(lease_seconds), last_reading_(clock_()) {}

  Seconds now() const { return now_; }
  Seconds lease_seconds() const { return lease_seconds_; }
  Seconds heartbeat_seconds() const { return std::min(1.0, lease_seconds_ / 4); }

  // Reads the clock, and returns the time that has passed.
  Seconds Advance() {
    const Seconds reading = clock_();
    const Seconds step = std::clamp(reading - std::exchange(last_reading_, reading), 0.0,
                                    std::max(0.5, lease_seconds_ / 4));
    now_ += step;
    return step;
  }

 private:
  Clock clock_;
  Seconds lease_seconds_;
  Seconds last_reading_;
  Seconds now_ = 0;
};

}  // namespace nqueens
