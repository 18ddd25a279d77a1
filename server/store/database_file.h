// A coordinator's database is one file. Commits go through a rollback journal, so that the file
// holds all that was acknowledged, and only a crash inside a commit leaves anything of use beside
// it.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "server/store/sqlite.h"

namespace nqueens {

// The files of migrations/, in order. Their number is the schema version.
std::span<const char* const> Migrations();

struct DatabaseFile {
  Sqlite database;
  // If a crash may have left it with pages of two different times: how, and what to do if so.
  std::string doubt;
};

// Opens or creates it, migrates it, and locks other processes out for as long as it stays open. A
// file that is damaged, newer or in use is refused, and left as it was. An empty path gives a
// database in memory.
absl::StatusOr<DatabaseFile> OpenDatabaseFile(const std::string& path, const std::string& vfs = "");

// Folds in any write-ahead log, and notes in the file that it is open. Until then, a file of an
// earlier release is as it was found.
absl::Status BeginUse(Sqlite& database);
// Notes that the file is whole by itself.
absl::Status EndUse(Sqlite& database);

// A transaction whose journal can be told from that of any other.
absl::Status InStampedTransaction(Sqlite& database, const std::function<absl::Status()>& body);

}  // namespace nqueens
