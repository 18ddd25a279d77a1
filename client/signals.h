#pragma once

namespace nqueens {

// Process 1 of a container gets only the signals that it handles, so it must end itself.
void EndOnStopSignals();

// From now on, a first SIGINT or SIGTERM only sets the flag; a second of its kind ends the process.
void CatchStopSignals();
bool WasAskedToStop();

}  // namespace nqueens
