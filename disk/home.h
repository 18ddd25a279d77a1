// The user's own folders.
#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace nqueens {

// With a leading ~ or ~USER expanded, which shells do not do after "--flag=".
std::string ExpandHome(const std::string& path);

// The program's folder of this name under XDG_STATE_HOME. It may not exist yet.
absl::StatusOr<std::string> StateFolder(const std::string& name);

// Makes a folder, and those above it that are missing, for this user alone.
absl::Status MakePrivateFolder(const std::string& path);

// For large files that nobody will need later.
std::string ScratchFolder();

}  // namespace nqueens
