#pragma once

#include <functional>
#include <string>

#include "server/records.h"

namespace nqueens {

// Gives a host's tag.
using Tagger = std::function<std::string(const std::string& host)>;

// Fills in the host, the tag and the public name of a worker of an earlier release, which had only
// a name. That is published as it is, unless it may be the HOST-PID that was the default.
void DerivePublicName(WorkerRecord& worker, const Tagger& tag_of);

}  // namespace nqueens
