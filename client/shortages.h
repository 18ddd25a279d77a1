// A process that is short of memory, address space or threads.
#pragma once

#include "absl/status/status.h"

namespace nqueens {

// Under a limit on address space, makes threads and the allocator reserve less. Call it first.
void FitAddressSpace();

// Makes a failed allocation, a thread that cannot start, and any abort say so in one line.
void ExplainAborts();

// gRPC waits for ever, and in silence, for a thread of its own that could not start. So before it
// is used, this tries whether there is room for those and for `own` more.
absl::Status RequireRoomForThreads(int own = 0);

}  // namespace nqueens
