#include "server/store/side_files.h"

#include <fcntl.h>

#include <filesystem>
#include <optional>

#include "absl/strings/str_cat.h"
#include "disk/file.h"
#include "kernels/base/status_macros.h"

namespace nqueens {
namespace {

// Places in SQLite's file format.
constexpr off_t kWriteVersionAt = 18;  // 2 in a file that has a write-ahead log.
constexpr size_t kApplicationIdEnd = 72;
constexpr size_t kJournalSectorSizeAt = 20;
constexpr size_t kJournalPageSizeAt = 24;
constexpr size_t kJournalHeaderBytes = 28;

constexpr off_t kStampBytes = 16;

// None if there is no such file.
absl::StatusOr<std::optional<std::string>> BytesAt(const std::string& path, off_t offset,
                                                   size_t bytes) {
  const absl::StatusOr<File> file = File::Open(path, O_RDONLY);
  if (absl::IsNotFound(file.status())) return std::nullopt;
  const absl::StatusOr<std::string> text = file.ok() ? file->ReadAt(offset, bytes) : file.status();
  if (text.ok()) return std::optional(*text);
  return absl::UnavailableError(absl::StrCat("cannot read ", path, ": ", text.status().message()));
}

off_t BigEndianAt(std::string bytes, size_t place) {
  bytes.resize(place + 4);
  off_t number = 0;
  for (const char byte : bytes.substr(place)) number = number << 8 | static_cast<uint8_t>(byte);
  return number;
}

// A journal's first record is the number and the old bytes of the stamp's page. In its own file
// that stamp is still the latest, or has just become the previous one.
absl::StatusOr<bool> IsJournalOf(const std::string& path, const std::string& header) {
  const std::string journal = path + "-journal";
  const off_t record = BigEndianAt(header, kJournalSectorSizeAt);
  const off_t page_bytes = BigEndianAt(header, kJournalPageSizeAt);
  ASSIGN_OR_RETURN(const auto number, BytesAt(journal, record, 4));
  const off_t page = BigEndianAt(number.value_or(""), 0);
  if (page == 0 || page_bytes < 512 || page_bytes > 65'536) return false;
  ASSIGN_OR_RETURN(const auto old,
                   BytesAt(journal, record + 4 + page_bytes - kStampBytes, kStampBytes));
  ASSIGN_OR_RETURN(const auto previous,
                   BytesAt(path, page * page_bytes - 2 * kStampBytes, kStampBytes));
  ASSIGN_OR_RETURN(const auto latest, BytesAt(path, page * page_bytes - kStampBytes, kStampBytes));
  return std::ssize(old.value_or("")) == kStampBytes && (old == previous || old == latest);
}

absl::Status Stray(const std::string& side_file) {
  return absl::InvalidArgumentError(absl::StrCat(
      side_file,
      " was left by a crash, and belongs to another file that had this name; move it to where that "
      "file is now, or delete it if that file is gone for good"));
}

}  // namespace

absl::Status RefuseForeignFile(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::exists(path, error) && !error) return absl::OkStatus();
  if (!std::filesystem::is_regular_file(path, error))
    return absl::InvalidArgumentError(error ? error.message() : "it is not a regular file");
  const absl::StatusOr<std::string> header = ReadStartOf(path, kApplicationIdEnd);
  if (!header.ok()) return absl::InvalidArgumentError(header.status().message());
  if (header->empty() || (header->size() == kApplicationIdEnd &&
                          header->starts_with("SQLite format 3") && header->ends_with("NQns"))) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError("it is not an nqueens database; name another file");
}

absl::StatusOr<SideFiles> InspectSideFiles(const std::string& path) {
  ASSIGN_OR_RETURN(const auto header, BytesAt(path + "-journal", 0, kJournalHeaderBytes));
  // Between commits a journal starts with zeros.
  if (header && !header->empty() && header->front() != 0) {
    ASSIGN_OR_RETURN(const bool belongs, IsJournalOf(path, *header));
    if (!belongs) return Stray(path + "-journal");
  }
  ASSIGN_OR_RETURN(const auto log, BytesAt(path + "-wal", 0, 1));
  ASSIGN_OR_RETURN(const auto write_version, BytesAt(path, kWriteVersionAt, 1));
  const bool has_log = log && !log->empty();
  if (has_log && write_version != "\2") return Stray(path + "-wal");
  return SideFiles{header.has_value(), has_log};
}

}  // namespace nqueens
