#include "client/ledgers/shard_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "proto/convert.h"

namespace nqueens {

bool HasNotBegun(const std::string& path) {
  constexpr std::string_view kStart = R"({"ledger":)";
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string head(1 << 16, '\0');
  std::ifstream file(path, std::ios::binary);
  head.resize(file.read(head.data(), std::ssize(head)).gcount());
  return file.eof() && head.find('\n') == std::string::npos &&
         kStart.starts_with(head.substr(0, kStart.size()));
}

absl::StatusOr<std::unique_ptr<ShardFile>> ShardFile::Open(const std::string& path, Portion shard) {
  std::error_code ignored;
  if (path == "-" || (std::filesystem::exists(path, ignored) &&
                      !std::filesystem::is_regular_file(path, ignored))) {
    return absl::InvalidArgumentError(
        "--ledger must be a regular file, since a shard resumes from it");
  }
  const int file = open(path.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if (file < 0)
    return absl::InvalidArgumentError(
        absl::StrCat("cannot write ", path, ": ", std::strerror(errno)));
  std::unique_ptr<ShardFile> opened(new ShardFile(path, shard, file));
  // Where locks do not work, two runs would write some work twice, which any reader refuses.
  if (flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    return absl::AbortedError("another process is writing " + path);
  }
  RETURN_IF_ERROR(opened->Read());
  return opened;
}

ShardFile::~ShardFile() { close(file_); }

absl::Status ShardFile::Read() {
  if (HasNotBegun(path_)) return absl::OkStatus();
  ASSIGN_OR_RETURN(earlier_, AddUpFile(path_, std::nullopt, [](const Claim& /*claim*/) {}));
  if (earlier_->shard != shard_) {
    return absl::InvalidArgumentError(absl::StrCat(path_, " is not the ledger of shard ",
                                                   shard_.index, "/", shard_.parts,
                                                   "; name another file"));
  }
  std::ifstream text(path_, std::ios::binary);
  for (std::string line; std::getline(text, line) && !text.eof();) whole_lines_end_ = text.tellg();
  return absl::OkStatus();
}

absl::Status ShardFile::Begin(const Problem& problem) {
  if (ftruncate(file_, whole_lines_end_) != 0) return SystemError();
  v1::Campaign campaign;
  *campaign.mutable_problem() = ToMessage(problem);
  campaign.set_state(v1::CAMPAIGN_STATE_RUNNING);
  campaign.set_count("0");
  writer_.emplace(unwritten_, campaign, shard_);
  if (earlier_) writer_->Resume(earlier_->claims);
  RETURN_IF_ERROR(writer_->Begin());
  return Flush();
}

absl::Status ShardFile::Add(v1::Result result) {
  result.set_id(writer_->results() + 1);
  RETURN_IF_ERROR(writer_->Add(result));
  return Flush();
}

absl::Status ShardFile::End() {
  RETURN_IF_ERROR(writer_->End());
  return Flush();
}

absl::Status ShardFile::Flush() {
  const std::string text = std::exchange(unwritten_, {}).str();
  for (std::string_view rest = text; !rest.empty();) {
    const ssize_t written = write(file_, rest.data(), rest.size());
    if (written < 0) return SystemError();
    rest.remove_prefix(written);
  }
  return fdatasync(file_) == 0 ? absl::OkStatus() : SystemError();
}

absl::Status ShardFile::SystemError() const {
  return absl::UnavailableError(absl::StrCat("cannot write ", path_, ": ", std::strerror(errno),
                                             "; once that is mended, the same command resumes"));
}

}  // namespace nqueens
