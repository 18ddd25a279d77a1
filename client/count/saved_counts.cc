#include "client/count/saved_counts.h"

#include <openssl/sha.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/progress.h"
#include "disk/home.h"
#include "kernels/base/status_macros.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

constexpr double kLongCommandSeconds = 5;
// Of one board among many.
constexpr double kBriefCountSeconds = 0.25;

absl::StatusOr<std::string> PathOf(const Problem& problem) {
  ASSIGN_OR_RETURN(const std::string folder, StateFolder("counts"));
  const std::string bytes = ToMessage(problem).SerializeAsString();
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest = {};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return absl::StrCat(folder, "/n", std::max(problem.n, problem.width), "-",
                      absl::BytesToHexString({reinterpret_cast<const char*>(digest.data()), 8}),
                      ".ledger");
}

// Another machine that shares this home may have chosen any of them.
std::vector<Problem> WaysToCount(const Problem& problem) {
  if (HasCut(problem))
    return {problem, WithCut(problem, Cut::kFamilies), WithCut(problem, Cut::kClusters),
            WithCut(problem, Cut::kFrames)};
  if (problem.blocked.empty() || problem.method > Method::kSearch) return {problem};
  Problem other = problem;
  other.method = problem.method == Method::kColor ? Method::kSearch : Method::kColor;
  return {problem, other};
}

}  // namespace

absl::StatusOr<std::unique_ptr<ShardFile>> SavedCounts::Find(const Problem& problem) {
  for (const Problem& way : WaysToCount(problem)) {
    const std::string path = PathOf(way).value_or("");
    if (access(path.c_str(), F_OK) != 0 || !MayResume(options_, problem, way)) continue;
    absl::StatusOr<std::unique_ptr<ShardFile>> file = ShardFile::Open(path, std::nullopt);
    if (!file.ok() && (absl::IsAborted(file.status()) || access(path.c_str(), W_OK) != 0))
      return file.status();
    const std::optional<Totals> earlier = file.ok() ? (*file)->earlier() : std::nullopt;
    if (options_.fresh || (file.ok() && !earlier)) {
      unlink(path.c_str());
    } else if (earlier && earlier->problem == way) {
      return file;
    } else {
      Tell(absl::StrCat("Starting over, since the saved progress is damaged (",
                        file.status().message(), "); it is now in ", SetAside(path), "."));
    }
  }
  return nullptr;
}

bool SavedCounts::IsDue(double seconds) const {
  return seconds >= kBriefCountSeconds && SecondsSince(start_) >= kLongCommandSeconds;
}

absl::StatusOr<std::unique_ptr<ShardFile>> SavedCounts::Begin(const Problem& problem) {
  ASSIGN_OR_RETURN(const std::string path, PathOf(problem));
  const std::string folder = std::filesystem::path(path).parent_path();
  if (const absl::Status made = MakePrivateFolder(folder); !made.ok())
    return absl::UnavailableError(absl::StrCat("cannot make ", folder, ": ", made.message()));
  ASSIGN_OR_RETURN(std::unique_ptr<ShardFile> file, ShardFile::Open(path, std::nullopt));
  if (file->earlier()) return absl::AlreadyExistsError("another run of it has saved its own");
  RETURN_IF_ERROR(file->Begin(problem));
  return file;
}

void SavedCounts::TellOfResuming(const Problem& problem, double share) {
  if (std::exchange(has_told_of_resuming_, true)) return;
  Tell(absl::StrCat("Resuming ", Describe(problem), " from its saved progress, at ",
                    FormatProgress(share), "; --fresh starts over."));
}

void SavedCounts::TellOfNotSaving(const absl::Status& cause) {
  if (std::exchange(has_told_of_not_saving_, true)) return;
  Tell(absl::StrCat("Counting without saving progress: ",
                    absl::IsAborted(cause) ? "the same count is already running" : cause.message(),
                    "."));
}

std::string SavedCounts::SetAside(const std::string& path) {
  const std::string aside = path + ".bad";
  return std::rename(path.c_str(), aside.c_str()) == 0 ? aside : path;
}

void SavedCounts::RemoveFinished() {
  for (const std::string& path : std::exchange(finished_, {})) unlink(path.c_str());
}

}  // namespace nqueens
