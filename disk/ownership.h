#pragma once

#include <memory>
#include <string>
#include <thread>

#include "disk/file.h"
#include "kernels/base/clock.h"

namespace nqueens {

// Keeps a second writer out of a file without locks, which a cluster's file system may keep on one
// node, ignore or refuse. The owner names itself in a file beside it, and changes that at each
// beat.
class Ownership {
 public:
  static constexpr char kSuffix[] = "-owner";

  // On NFS, the lock of a machine that has died lasts for minutes, or until it is back.
  enum class Locks : uint8_t { kHeeded, kPassedOver };

  // Aborted if the file has a living owner. One that has died on this machine is replaced at once,
  // and any other after ten beats without a sign of life, unless it still holds a lock that is
  // heeded.
  static absl::StatusOr<std::unique_ptr<Ownership>> Take(const std::string& owned,
                                                         absl::Duration beat = absl::Seconds(1),
                                                         Locks locks = Locks::kHeeded);
  ~Ownership();

  // Aborted if another has taken over, as it may from an owner that was frozen. A read that fails
  // is tried again for a few seconds.
  absl::Status Check() const;

  // Whether it has replaced a dead owner.
  bool is_heir() const { return is_heir_; }

  // Whether the file system answers a request for a lock with anything but an error.
  bool HasLocks() const;

 private:
  Ownership(std::string path, std::string identity, File file);
  absl::Status Beat(int64_t number) const;

  std::string path_;
  std::string identity_;
  File file_;
  bool is_heir_ = false;
  Event closing_;
  std::thread heart_;
};

}  // namespace nqueens
