#include "server/store/database_file.h"

#include <fcntl.h>

#include "absl/strings/str_cat.h"
#include "disk/file.h"
#include "kernels/base/status_macros.h"
#include "server/store/side_files.h"

namespace nqueens {
namespace {

constexpr int64_t kApplicationId = 0x4E516E73;  // "NQns"
constexpr int64_t kFirstStampedVersion = 5;
constexpr mode_t kOwnerOnly = 0600;

absl::StatusOr<std::string> Pragma(Sqlite& database, const std::string& name) {
  std::string answer;
  RETURN_IF_ERROR(database.Run("PRAGMA " + name, {}, [&](const SqlRow& row) {
    answer = row.Bytes(0);
    return absl::OkStatus();
  }));
  return answer;
}

absl::Status RefuseDamage(Sqlite& database, const std::string& doubt) {
  // The slower check also compares each index with its table.
  const absl::StatusOr<std::string> verdict =
      Pragma(database, doubt.empty() ? "quick_check(1)" : "integrity_check(1)");
  if (verdict.ok() ? *verdict == "ok" : !absl::IsDataLoss(verdict.status()))
    return verdict.status();
  return absl::DataLossError(absl::StrCat("it is damaged (its pages fail SQLite's check); ",
                                          doubt.empty() ? "restore a backup" : doubt));
}

absl::Status Migrate(Sqlite& database, int64_t version) {
  const auto migrate = [&] {
    for (const char* migration : Migrations().subspan(version))
      RETURN_IF_ERROR(database.RunScript(migration));
    return database.RunScript(absl::StrCat("PRAGMA user_version = ", Migrations().size()));
  };
  if (version >= kFirstStampedVersion) return InStampedTransaction(database, migrate);
  // With no stamp yet, it must leave no journal. The first steps each write one page.
  ASSIGN_OR_RETURN(const std::string mode, Pragma(database, "journal_mode"));
  if (mode != "wal") {
    RETURN_IF_ERROR(database.RunScript(
        absl::StrCat("PRAGMA journal_mode = MEMORY; PRAGMA application_id = ", kApplicationId,
                     "; PRAGMA journal_mode = WAL")));
  }
  return database.InTransaction(migrate);
}

absl::StatusOr<std::string> DoubtAbout(Sqlite& database, int64_t version, const std::string& path,
                                       SideFiles beside) {
  if (beside.has_log) {
    return absl::StrCat("if it is a backup that took the place of a crashed database, delete ",
                        path, "-wal, which is that one's log");
  }
  if (version < kFirstStampedVersion || beside.has_journal) return "";
  const absl::StatusOr<int64_t> was_open = database.Integer("SELECT is_open FROM stamp");
  if (was_open.value_or(1) == 0) return "";
  return "it was copied during a commit, or after a crash in one; put the -journal that lay beside "
         "it here too, or restore a backup";
}

}  // namespace

absl::StatusOr<DatabaseFile> OpenDatabaseFile(const std::string& path, const std::string& vfs) {
  // An absolute path keeps names such as ":memory:" and "file:x" from meaning anything to SQLite.
  const std::string name = path.empty() ? ":memory:" : RealPath(path);
  SideFiles beside;
  if (!path.empty()) {
    ASSIGN_OR_RETURN(beside, InspectSideFiles(name));
    // If this fails, SQLite will too, and say why.
    File::Open(name, O_RDONLY | O_CREAT, kOwnerOnly).IgnoreError();
  }
  ASSIGN_OR_RETURN(Sqlite database, Sqlite::Open(name, vfs));
  if (database.IsReadOnly()) return absl::InvalidArgumentError("it is not writable");
  database.ForbidCheckpoints();
  // Exclusive locking keeps a second coordinator out, and lets a log be read without shared memory,
  // which network file systems lack. With less than FULL, a power cut could lose a commit.
  RETURN_IF_ERROR(database.RunScript(
      "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON"));
  ASSIGN_OR_RETURN(const int64_t version, database.Integer("PRAGMA user_version"));
  if (version < 0 || version > std::ssize(Migrations())) {
    return absl::InvalidArgumentError(absl::StrCat("it has schema ", version,
                                                   " and this release knows up to ",
                                                   Migrations().size(), "; upgrade nqueens"));
  }
  ASSIGN_OR_RETURN(std::string doubt, DoubtAbout(database, version, name, beside));
  RETURN_IF_ERROR(RefuseDamage(database, doubt));
  // Earlier releases let everyone read it.
  if (version < kFirstStampedVersion && !path.empty()) chmod(name.c_str(), kOwnerOnly);
  if (version < std::ssize(Migrations())) RETURN_IF_ERROR(Migrate(database, version));
  return DatabaseFile{std::move(database), std::move(doubt)};
}

absl::Status BeginUse(Sqlite& database) {
  // To leave the log is to write one page, which must make no journal without a stamp.
  RETURN_IF_ERROR(database.RunScript("PRAGMA journal_mode = MEMORY; PRAGMA journal_mode = DELETE"));
  return InStampedTransaction(database,
                              [&] { return database.Run("UPDATE stamp SET is_open = 1"); });
}

absl::Status EndUse(Sqlite& database) {
  return InStampedTransaction(database,
                              [&] { return database.Run("UPDATE stamp SET is_open = 0"); });
}

absl::Status InStampedTransaction(Sqlite& database, const std::function<absl::Status()>& body) {
  return database.InTransaction([&] {
    RETURN_IF_ERROR(database.Run("UPDATE stamp SET previous = latest, latest = randomblob(16)"));
    return body();
  });
}

}  // namespace nqueens
