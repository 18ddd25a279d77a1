#pragma once

namespace nqueens {

// From now on, a first SIGINT or SIGTERM only sets the flag; a second of its kind ends the process.
void CatchStopSignals();
bool WasAskedToStop();

}  // namespace nqueens
