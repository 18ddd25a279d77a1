#pragma once

#include <span>
#include <string>

#include "server/store/sqlite.h"

namespace nqueens {

// The files of migrations/, in order. Their number is the schema version.
std::span<const char* const> Migrations();

// Merely opening another program's database could replay its journal, so this reads the header.
absl::Status RefuseForeignFile(const std::string& path);

// Opens or creates a coordinator's database, migrates it, and locks other processes out for as long
// as it stays open. A file that is damaged, newer or in use is refused, and left as it
// was. An empty path gives a database in memory.
absl::StatusOr<Sqlite> OpenDatabaseFile(const std::string& path, const std::string& vfs = "");

}  // namespace nqueens
