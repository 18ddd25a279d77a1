// A process that is short of memory, address space or threads.
#pragma once

namespace nqueens {

// Under a limit on address space, makes threads and the allocator reserve less. Call it first.
void FitAddressSpace();

// Makes a failed allocation, a thread that cannot start, and any abort say so in one line.
void ExplainAborts();

}  // namespace nqueens
