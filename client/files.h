#pragma once

#include <istream>
#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace nqueens {

// "-" is standard input. Errors are InvalidArgument, and name the file.
absl::StatusOr<std::shared_ptr<std::istream>> OpenInput(const std::string& path);
absl::StatusOr<std::string> ReadSmallFile(const std::string& path, size_t most_bytes = 1 << 20);

// Drops a byte-order mark, turns UTF-16 into UTF-8, and ends lines with \n.
std::string Normalized(std::string text);

}  // namespace nqueens
