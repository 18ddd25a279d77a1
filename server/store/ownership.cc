#include "server/store/ownership.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <random>
#include <sstream>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "kernels/base/status_macros.h"
#include "spdlog/spdlog.h"

namespace nqueens {
namespace {

constexpr absl::Duration kBeatInterval = absl::Seconds(1);
constexpr int kLooks = 100;
constexpr absl::Duration kLookInterval = absl::Milliseconds(100);

// The lines of the owner's file.
enum OwnerLine : uint8_t { kHost, kPid, kStart, kRealm, kNonce, kOwnerLines };

// Opened anew each time, which makes a network file system look again.
std::string TextOf(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

// When a process started, which tells it from a later one with its id. Empty if it has ended.
std::string StartOf(const std::string& pid) {
  const std::string status = TextOf("/proc/" + pid + "/stat");
  const std::vector<std::string> fields =
      absl::StrSplit(status.substr(status.rfind(')') + 1), ' ', absl::SkipEmpty());
  return fields.size() > 19 && fields[0] != "Z" ? fields[19] : "";
}

// Where process ids mean the same as here, and the file is no copy.
std::string RealmOf(const std::string& path) {
  std::error_code ignored;
  return absl::StrCat(TextOf("/proc/sys/kernel/random/boot_id").substr(0, 36), " ", getuid(), " ",
                      std::filesystem::read_symlink("/proc/self/ns/pid", ignored).string(), " ",
                      std::hash<std::string>()(path));
}

std::vector<std::string> OwnLines(const std::string& path) {
  std::array<char, 100> host = {};
  gethostname(host.data(), host.size() - 1);
  const std::string pid = absl::StrCat(getpid());
  return {host.data(), pid, StartOf(pid), RealmOf(path), absl::StrCat(std::random_device()())};
}

// Whether it had to be watched.
absl::StatusOr<bool> AwaitDeath(const std::string& path, const std::vector<std::string>& own) {
  const std::string text = TextOf(path);
  std::vector<std::string> owner = absl::StrSplit(text, '\n');
  owner.resize(kOwnerLines);
  const absl::Status alive =
      absl::AbortedError(absl::StrCat("another process has it open (process ", owner[kPid], " on ",
                                      owner[kHost], "); stop that one first"));
  if (owner[kHost] == own[kHost] && owner[kRealm] == own[kRealm] && !own[kStart].empty()) {
    if (StartOf(owner[kPid]) == owner[kStart]) return alive;
    return false;
  }
  for (int look = 0; look < kLooks; ++look) {
    absl::SleepFor(kLookInterval);
    const std::string latest = TextOf(path);
    if (latest.empty() && !text.empty()) break;
    if (latest != text) return alive;
    if (look == kLooks / 4)
      spdlog::warn("the database's last owner is silent; taking over shortly");
  }
  return true;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Ownership>> Ownership::Take(const std::string& database) {
  std::error_code error;
  const std::filesystem::path real =
      std::filesystem::weakly_canonical(std::filesystem::absolute(database, error), error);
  const std::string path = (error ? database : real.string()) + "-owner";
  const std::vector<std::string> own = OwnLines(path);
  const auto create = [&] {
    return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  };
  bool was_watched = false;
  int file = create();
  if (file < 0 && errno == EEXIST) {
    ASSIGN_OR_RETURN(was_watched, AwaitDeath(path, own));
    unlink(path.c_str());
    file = create();
  }
  if (file < 0) {
    return errno == EEXIST ? absl::AbortedError("another process has it open; stop that one first")
                           : absl::InvalidArgumentError(std::strerror(errno));
  }
  std::string identity;
  for (const std::string& line : own) absl::StrAppend(&identity, line, "\n");
  std::unique_ptr<Ownership> ownership(new Ownership(path, identity, file));
  if (!ownership->Beat(0)) {
    const absl::Status failure = absl::UnavailableError(std::strerror(errno));
    unlink(path.c_str());
    return failure;
  }
  ownership->heart_ = std::thread([self = ownership.get()] {
    for (int64_t beat = 1; !self->closing_.WaitForNotificationWithTimeout(kBeatInterval); ++beat)
      self->Beat(beat);
  });
  // Of several that watched together, the last to replace the file wins.
  if (was_watched) absl::SleepFor(kBeatInterval);
  RETURN_IF_ERROR(ownership->Check());
  return ownership;
}

Ownership::Ownership(std::string path, std::string identity, int file)
    : path_(std::move(path)), identity_(std::move(identity)), file_(file) {}

Ownership::~Ownership() {
  closing_.Notify();
  if (heart_.joinable()) heart_.join();
  close(file_);
  if (Check().ok()) unlink(path_.c_str());
}

absl::Status Ownership::Check() const {
  if (TextOf(path_).starts_with(identity_)) return absl::OkStatus();
  return absl::AbortedError("another coordinator has taken it over, or its -owner file is gone");
}

// Through its own descriptor, so that it never writes to a successor's file.
bool Ownership::Beat(int64_t number) const {
  const std::string text = absl::StrCat(identity_, number, "\n");
  return pwrite(file_, text.data(), text.size(), 0) == std::ssize(text) && fdatasync(file_) == 0;
}

}  // namespace nqueens
