// After a CUDA error only a new process can use any card. So a command that can go on from where it
// was hands in its work, and the program then starts again with the same arguments.
#pragma once

#include "absl/status/status.h"

namespace nqueens {

// These say whether the command may run again from now on.
void AllowRestart();
void ForbidRestart();

// The command should end as if it had been stopped.
bool IsRestartDue();

bool WasRestarted();

// Returns only if none is due, the command has succeeded, or its input was bad.
void RestartIfDue(const absl::Status& outcome, char** argv);

}  // namespace nqueens
