#include "disk/ownership.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <random>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "kernels/base/status_macros.h"
#include "spdlog/spdlog.h"

namespace nqueens {
namespace {

constexpr int kSilentBeats = 10;
constexpr int kMostTries = 30;
constexpr absl::Duration kLookInterval = absl::Milliseconds(100);

constexpr char kIsOpen[] = "another process has it open; stop that one first";

// The lines of the owner's file.
enum OwnerLine : uint8_t { kHost, kPid, kStart, kRealm, kNonce, kOwnerLines };

// Empty if there is no such file.
absl::StatusOr<std::string> TextOf(const std::string& path) {
  for (int tries = 1;; ++tries) {
    absl::StatusOr<std::string> text = ReadStartOf(path, 4096);
    if (absl::IsNotFound(text.status())) return "";
    if (text.ok()) return text;
    if (tries == kMostTries || absl::IsPermissionDenied(text.status())) {
      return absl::UnavailableError(
          absl::StrCat("cannot read ", path, ": ", text.status().message()));
    }
    absl::SleepFor(kLookInterval);
  }
}

// When a process started, which tells it from a later one with its id. Empty if it has ended.
absl::StatusOr<std::string> StartOf(const std::string& pid) {
  ASSIGN_OR_RETURN(const std::string status, TextOf("/proc/" + pid + "/stat"));
  const std::vector<std::string> fields =
      absl::StrSplit(status.substr(status.rfind(')') + 1), ' ', absl::SkipEmpty());
  return fields.size() > 19 && fields[0] != "Z" ? fields[19] : "";
}

// Where process ids mean the same as here, and the file is no copy.
std::string RealmOf(const std::string& path) {
  std::error_code ignored;
  return absl::StrCat(TextOf("/proc/sys/kernel/random/boot_id").value_or("").substr(0, 36), " ",
                      getuid(), " ",
                      std::filesystem::read_symlink("/proc/self/ns/pid", ignored).string(), " ",
                      std::hash<std::string>()(path));
}

std::vector<std::string> OwnLines(const std::string& path) {
  std::array<char, 100> host = {};
  gethostname(host.data(), host.size() - 1);
  const std::string pid = absl::StrCat(getpid());
  return {host.data(), pid, StartOf(pid).value_or(""), RealmOf(path),
          absl::StrCat(std::random_device()())};
}

bool IsLockedByAnother(const std::string& path) {
  const absl::StatusOr<File> file = File::Open(path, O_RDONLY);
  struct flock lock = {.l_type = F_WRLCK};
  return file.ok() && fcntl(file->descriptor(), F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

// One process's try to own a file.
struct Bid {
  std::string owned;
  std::vector<std::string> own;  // Its lines.
  absl::Duration beat;
  Ownership::Locks locks;
  bool has_found_owner_dead = false;
};

// Of the process that wrote `text` into `path`.
absl::Status AwaitDeath(const Bid& bid, const std::string& path, const std::string& text) {
  const std::vector<std::string>& own = bid.own;
  std::vector<std::string> owner = absl::StrSplit(text, '\n');
  owner.resize(kOwnerLines);
  const absl::Status alive =
      absl::AbortedError(absl::StrCat("another process has it open (process ", owner[kPid], " on ",
                                      owner[kHost], "); stop that one first"));
  if (owner[kHost] == own[kHost] && owner[kRealm] == own[kRealm] && !owner[kStart].empty()) {
    ASSIGN_OR_RETURN(const std::string start, StartOf(owner[kPid]));
    return start == owner[kStart] ? alive : absl::OkStatus();
  }
  // To depose a frozen owner whose lock then keeps its heir out would stop both.
  if (bid.locks == Ownership::Locks::kHeeded && IsLockedByAnother(bid.owned)) return alive;
  const int64_t looks = kSilentBeats * bid.beat / kLookInterval;
  for (int64_t look = 0; look < looks; ++look) {
    absl::SleepFor(kLookInterval);
    ASSIGN_OR_RETURN(const std::string latest, TextOf(path));
    if (latest.empty() && !text.empty()) break;
    if (latest != text) return text.empty() ? absl::AbortedError(kIsOpen) : alive;
    if (look == looks / 4)
      spdlog::warn("the last owner of {} is silent; taking over shortly", bid.owned);
  }
  return absl::OkStatus();
}

// Makes the file at `path`, with our lines in it. Only the holder of PATH-heir may replace a dead
// owner's, and that file is claimed in the same way: so of several that start together, one wins.
absl::StatusOr<File> ClaimFile(Bid& bid, const std::string& path) {
  absl::StatusOr<File> file = File::Open(path, O_WRONLY | O_CREAT | O_EXCL);
  if (file.ok()) {
    const absl::Status written = file->WriteAt(0, absl::StrJoin(bid.own, "\n") + "\n");
    if (written.ok()) return file;
    unlink(path.c_str());
    return absl::UnavailableError(written.message());
  }
  if (!absl::IsAlreadyExists(file.status()))
    return absl::InvalidArgumentError(file.status().message());
  ASSIGN_OR_RETURN(const std::string text, TextOf(path));
  RETURN_IF_ERROR(AwaitDeath(bid, path, text));
  bid.has_found_owner_dead = true;
  const std::string heir = path + "-heir";
  ASSIGN_OR_RETURN(File inherited, ClaimFile(bid, heir));
  const bool has_left = access(path.c_str(), F_OK) != 0 && errno == ENOENT;
  const absl::StatusOr<std::string> latest = TextOf(path);
  absl::Status refusal = latest.ok() ? absl::AbortedError(kIsOpen) : latest.status();
  if (!has_left && latest.ok() && *latest == text) {
    if (std::rename(heir.c_str(), path.c_str()) == 0) return inherited;
    refusal = SystemError(errno);
  }
  unlink(heir.c_str());
  if (has_left) return ClaimFile(bid, path);
  return refusal;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Ownership>> Ownership::Take(const std::string& owned,
                                                           absl::Duration beat, Locks locks) {
  const std::string path = RealPath(owned) + kSuffix;
  Bid bid = {owned, OwnLines(path), beat, locks};
  ASSIGN_OR_RETURN(File file, ClaimFile(bid, path));
  std::unique_ptr<Ownership> ownership(
      new Ownership(path, absl::StrJoin(bid.own, "\n") + "\n", std::move(file)));
  ownership->is_heir_ = bid.has_found_owner_dead;
  RETURN_IF_ERROR(ownership->Beat(0));
  ownership->heart_ = std::thread([self = ownership.get(), beat] {
    for (int64_t number = 1; !self->closing_.WaitFor(beat); ++number)
      self->Beat(number).IgnoreError();  // Silence only lets another take over.
  });
  return ownership;
}

Ownership::Ownership(std::string path, std::string identity, File file)
    : path_(std::move(path)), identity_(std::move(identity)), file_(std::move(file)) {}

Ownership::~Ownership() {
  closing_.Set();
  if (heart_.joinable()) heart_.join();
  file_.Close().IgnoreError();
  if (Check().ok()) unlink(path_.c_str());
}

absl::Status Ownership::Check() const {
  ASSIGN_OR_RETURN(const std::string text, TextOf(path_));
  if (text.starts_with(identity_)) return absl::OkStatus();
  return absl::AbortedError("another process has taken it over, or its -owner file is gone");
}

bool Ownership::HasLocks() const {
  struct flock lock = {.l_type = F_WRLCK};
  return fcntl(file_.descriptor(), F_SETLK, &lock) == 0;
}

// Through its own descriptor, so that it never writes to a successor's file.
absl::Status Ownership::Beat(int64_t number) const {
  RETURN_IF_ERROR(file_.WriteAt(0, absl::StrCat(identity_, number, "\n")));
  return file_.Sync();
}

}  // namespace nqueens
