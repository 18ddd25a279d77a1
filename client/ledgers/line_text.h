#pragma once

#include <string>

#include "google/protobuf/message.h"

namespace nqueens {

// The JSON of a ledger's line, with every field that has no presence, and the members of a oneof
// last. Protocol Buffers' own printer has changed that order, and a ledger must not depend on which
// release of it was built in.
std::string LineText(const google::protobuf::Message& message);

}  // namespace nqueens
