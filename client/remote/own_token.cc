#include "client/remote/own_token.h"

#include <unistd.h>

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "client/machine.h"
#include "disk/home.h"
#include "disk/new_file.h"
#include "kernels/base/status_macros.h"

namespace nqueens {
namespace {

// With the boot id, since a cluster's machines share their home folders, and a host may be renamed.
absl::StatusOr<std::string> TokenPath(const Address& address) {
  ASSIGN_OR_RETURN(const std::string folder, StateFolder("tokens"));
  return absl::StrCat(folder, "/", ReadStartOf("/proc/sys/kernel/random/boot_id", 36).value_or(""),
                      "-", address.ToString());
}

absl::Status WriteToken(const std::string& path, const std::string& token) {
  RETURN_IF_ERROR(MakePrivateFolder(std::filesystem::path(path).parent_path()));
  ASSIGN_OR_RETURN(const std::unique_ptr<NewFile> file, NewFile::Begin(path, 0600));
  RETURN_IF_ERROR(file->Append(token));
  return file->Replace();
}

}  // namespace

absl::StatusOr<std::unique_ptr<TokenFiles>> TokenFiles::Make(const Listener& listener) {
  auto files = std::make_unique<TokenFiles>();
  files->token_ = NewSecret();
  for (const std::string& host : listener.hosts()) {
    const absl::StatusOr<std::string> path = TokenPath({host, listener.port()});
    const absl::Status written = path.ok() ? WriteToken(*path, files->token_) : path.status();
    if (!written.ok()) {
      return absl::InvalidArgumentError(absl::StrCat(
          "cannot keep a token in ", path.value_or("the state folder"), " (", written.message(),
          "); set XDG_STATE_HOME to a folder of your own, or give --operator-token-file"));
    }
    files->paths_.push_back(*path);
  }
  return files;
}

// The port may already be another coordinator's.
TokenFiles::~TokenFiles() {
  for (const std::string& path : paths_) {
    if (ReadStartOf(path, token_.size()).value_or("") == token_) unlink(path.c_str());
  }
}

// A crash leaves its files behind, so the newest counts.
std::optional<OwnToken> FindOwnToken(const Address& address) {
  std::optional<OwnToken> found;
  auto newest = std::filesystem::file_time_type::min();
  for (const std::string& host : LoopbackAddresses(address.host)) {
    const Address numeric = {host, address.port};
    const std::string path = TokenPath(numeric).value_or("");
    std::error_code ignored;
    const auto written = std::filesystem::last_write_time(path, ignored);
    const absl::StatusOr<std::string> token = ReadStartOf(path, kSecretLength);
    if (!token.ok() || written < newest) continue;
    found = {numeric.ToString(), *token};
    newest = written;
  }
  return found;
}

}  // namespace nqueens
