#pragma once

#include "absl/status/status.h"

namespace nqueens {

// Parses the arguments and runs their command. Bad usage is InvalidArgument.
absl::Status RunCommandLine(int argc, const char* const* argv);

}  // namespace nqueens
