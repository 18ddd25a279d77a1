// SQLite applies FILE-journal and FILE-wal to whatever file has the name FILE, and deletes them
// beside an empty one. So they are judged here, from their bytes, before SQLite sees them.
#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace nqueens {

// Merely opening another program's database could replay its journal, so this reads the header.
absl::Status RefuseForeignFile(const std::string& path);

struct SideFiles {
  bool has_journal = false;  // Even an idle one, as any crash leaves it.
  bool has_log = false;      // A write-ahead log, which nothing ties to its file.
};

// InvalidArgument if a crash left one of them for another file. No process may be writing.
absl::StatusOr<SideFiles> InspectSideFiles(const std::string& path);

}  // namespace nqueens
