#pragma once

#include "absl/time/time.h"

namespace nqueens {

// Process 1 of a container gets only the signals that it handles, so it must end itself.
void EndOnStopSignals();

// If NQUEENS_PARENT has the id of a process, this one gets SIGTERM once that has ended.
void EndWithParent();

// From now on, SIGINT, SIGTERM and the warnings of schedulers only ask the process to stop. SIGINT
// or SIGTERM ends it if it comes again a second or more later.
void CatchStopSignals();
bool WasAskedToStop();

// How long the steps in hand may still take: what --grace allows, but nothing after Ctrl-C.
absl::Duration GraceOfStop(double seconds);

}  // namespace nqueens
