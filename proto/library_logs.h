#pragma once

namespace nqueens {

// Keeps gRPC and Protocol Buffers from logging, unless GRPC_VERBOSITY is set. What matters of their
// messages reaches us as a status.
void SilenceLibraries();

}  // namespace nqueens
