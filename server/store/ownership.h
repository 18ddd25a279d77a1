#pragma once

#include <memory>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "absl/synchronization/notification.h"

namespace nqueens {

// Keeps a second coordinator out of a database without file locks, which a cluster's file system
// may keep on one node, or ignore. The owner names itself in a file beside the database, and
// changes that file every second.
class Ownership {
 public:
  // Aborted if the database has a living owner. One that has died on this machine is replaced at
  // once, and any other after ten seconds without a sign of life.
  static absl::StatusOr<std::unique_ptr<Ownership>> Take(const std::string& database);
  ~Ownership();

  // Aborted if another has taken over, as it may from an owner that was frozen.
  absl::Status Check() const;

 private:
  Ownership(std::string path, std::string identity, int file);
  bool Beat(int64_t number) const;

  std::string path_;
  std::string identity_;
  int file_;
  absl::Notification closing_;
  std::thread heart_;
};

}  // namespace nqueens
