#include "server/store/database_file.h"

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "disk/file.h"
#include "kernels/base/status_macros.h"

namespace nqueens {
namespace {

constexpr std::string_view kApplicationTag = "NQns";
constexpr int64_t kApplicationId = 0x4E516E73;  // The tag, big-endian.

absl::Status RefuseDamage(Sqlite& database) {
  return database.Run("PRAGMA quick_check(1)", {}, [](const SqlRow& row) {
    if (row.Bytes(0) == "ok") return absl::OkStatus();
    return absl::DataLossError("it is damaged (its pages fail SQLite's check); restore a backup");
  });
}

absl::Status Migrate(Sqlite& database) {
  ASSIGN_OR_RETURN(const int64_t version, database.Integer("PRAGMA user_version"));
  const std::span<const char* const> migrations = Migrations();
  if (version < 0 || version > std::ssize(migrations)) {
    return absl::InvalidArgumentError(absl::StrCat("it has schema ", version,
                                                   " and this release knows up to ",
                                                   migrations.size(), "; upgrade nqueens"));
  }
  RETURN_IF_ERROR(RefuseDamage(database));
  if (version == std::ssize(migrations)) return absl::OkStatus();
  for (const char* migration : migrations.subspan(version)) {
    RETURN_IF_ERROR(database.RunScript(migration));
  }
  return database.RunScript(absl::StrCat("PRAGMA application_id = ", kApplicationId,
                                         "; PRAGMA user_version = ", migrations.size()));
}

}  // namespace

absl::Status RefuseForeignFile(const std::string& path) {
  constexpr size_t kTagEnd = 72;
  std::error_code error;
  if (!std::filesystem::exists(path, error) && !error) return absl::OkStatus();
  if (!std::filesystem::is_regular_file(path, error))
    return absl::InvalidArgumentError(error ? error.message() : "it is not a regular file");
  const absl::StatusOr<std::string> header = ReadStartOf(path, kTagEnd);
  if (!header.ok()) return absl::InvalidArgumentError(header.status().message());
  if (header->empty() || (header->size() == kTagEnd && header->starts_with("SQLite format 3") &&
                          header->ends_with(kApplicationTag))) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError("it is not an nqueens database; name another file");
}

absl::StatusOr<Sqlite> OpenDatabaseFile(const std::string& path, const std::string& vfs) {
  // The prefix keeps names such as ":memory:" and "file:x" from meaning anything to SQLite.
  const std::string name = path.empty() ? ":memory:" : path.starts_with('/') ? path : "./" + path;
  ASSIGN_OR_RETURN(Sqlite database, Sqlite::Open(name, vfs));
  if (database.IsReadOnly()) return absl::InvalidArgumentError("it is not writable");
  database.AllowCheckpointOnClose(false);
  // Exclusive locking keeps a second coordinator out, and lets the log work without shared memory,
  // which network file systems lack. With less than FULL, a power cut could lose a commit.
  RETURN_IF_ERROR(database.RunScript(
      "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON"));
  // Before the switch to the log, so that a new file's own header bears the tag.
  RETURN_IF_ERROR(database.InTransaction([&] { return Migrate(database); }));
  RETURN_IF_ERROR(database.RunScript("PRAGMA journal_mode = WAL; BEGIN IMMEDIATE; COMMIT"));
  database.AllowCheckpointOnClose(true);
  return database;
}

}  // namespace nqueens
