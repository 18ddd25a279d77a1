#include "disk/home.h"

#include <pwd.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "disk/file.h"
#include "kernels/base/status_macros.h"

namespace nqueens {
namespace {

// Of this process's user, if the name is empty. Empty if there is none.
std::string HomeOf(const std::string& user) {
  const char* const own = std::getenv("HOME");
  if (user.empty() && own != nullptr && *own != 0) return own;
  const passwd* const account = user.empty() ? getpwuid(geteuid()) : getpwnam(user.c_str());
  return account == nullptr ? "" : account->pw_dir;
}

}  // namespace

std::string ExpandHome(const std::string& path) {
  if (!path.starts_with('~')) return path;
  const size_t slash = std::min(path.find('/'), path.size());
  const std::string home = HomeOf(path.substr(1, slash - 1));
  return home.empty() ? path : home + path.substr(slash);
}

absl::StatusOr<std::string> StateFolder(const std::string& name) {
  // The XDG specification has a relative path ignored.
  const char* const chosen = std::getenv("XDG_STATE_HOME");
  const std::string base =
      chosen != nullptr && *chosen == '/' ? chosen : ExpandHome("~/.local/state");
  if (!base.starts_with('/')) return absl::NotFoundError("there is no home folder");
  return base + "/nqueens/" + name;
}

absl::Status MakePrivateFolder(const std::string& path) {
  if (mkdir(path.c_str(), 0700) == 0 || errno == EEXIST) return absl::OkStatus();
  if (errno != ENOENT) return SystemError(errno);
  RETURN_IF_ERROR(MakePrivateFolder(std::filesystem::path(path).parent_path()));
  return mkdir(path.c_str(), 0700) == 0 || errno == EEXIST ? absl::OkStatus() : SystemError(errno);
}

std::string ScratchFolder() {
  std::error_code ignored;
  const std::string folder = std::filesystem::temp_directory_path(ignored);
  return folder.empty() ? "." : folder;
}

}  // namespace nqueens
