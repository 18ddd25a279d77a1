// Small boards reach only a fraction of a kernel's code: its widest loops need the large groups of
// a large board. So before long work, a kernel counts a few small pieces of record size.
#pragma once

#include "kernels/device.h"

namespace nqueens {

// Whether its kernels should be tuned and probed first.
bool IsLong(const Problem& problem);

// DataLoss if a piece comes out otherwise than by a plain kernel of the CPU. Cancelled if it was
// stopped.
absl::Status Probe(const KernelEntry& entry, Kernel& kernel, const StopSignal& stop);

// Goes on after a yield. Cancelled if it was stopped.
absl::StatusOr<Count> CountAll(Kernel& kernel, const Problem& problem, Spans work,
                               const StopSignal& stop);

}  // namespace nqueens
