#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "client/commands/commands.h"
#include "client/remote/campaign_client.h"
#include "kernels/base/status_macros.h"

namespace nqueens {

// The copy takes its name only once it is whole and on disk.
absl::Status RunBackup(const Options& options) {
  const std::string& path = options.file;
  const auto failure = [&](absl::StatusCode code, int error) {
    return absl::Status(code, absl::StrCat("cannot write ", path, ": ", std::strerror(error)));
  };
  const auto check = [&](bool is_ok) {
    return is_ok ? absl::OkStatus() : failure(absl::StatusCode::kDataLoss, errno);
  };
  // SQLite would apply a stray log to the copy.
  for (const std::string& name : {path, path + "-wal"}) {
    if (access(name.c_str(), F_OK) != 0) continue;
    return absl::InvalidArgumentError(name + " exists, and is left alone; name a new file");
  }
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  std::string partial = path + ".partial-XXXXXX";
  const int file = mkstemp(partial.data());
  if (file < 0) return failure(absl::StatusCode::kInvalidArgument, errno);
  const absl::Cleanup remove = [&] {
    close(file);
    unlink(partial.c_str());
  };
  RETURN_IF_ERROR(client.Backup([&](const std::string& bytes) {
    for (std::string_view rest = bytes; !rest.empty();) {
      const ssize_t written = write(file, rest.data(), rest.size());
      RETURN_IF_ERROR(check(written >= 0));
      rest.remove_prefix(written);
    }
    return absl::OkStatus();
  }));
  RETURN_IF_ERROR(check(fsync(file) == 0));
  // Some file systems have no hard links.
  RETURN_IF_ERROR(check(link(partial.c_str(), path.c_str()) == 0 ||
                        (errno != EEXIST && rename(partial.c_str(), path.c_str()) == 0)));
  const int folder = open((std::filesystem::path(path).parent_path() / ".").c_str(), O_RDONLY);
  const absl::Cleanup close_folder = [&] { close(folder); };
  return check(folder < 0 || fsync(folder) == 0 || errno == EINVAL);
}

}  // namespace nqueens
