// What this machine is called in what is published.
#pragma once

#include <string>

#include "nqueens/v1/worker.pb.h"

namespace nqueens {

// Random hexadecimal digits.
inline constexpr size_t kSecretLength = 48;
std::string NewSecret();

// Eight hexadecimal digits, made from a host's name and a secret of this machine. So they stay the
// same here, and a stranger cannot test a guess at the name.
std::string TagOf(const std::string& host);
std::string MachineTag();

// Of this process. The `name` that its user gave it may be empty.
v1::WorkerIdentity OwnIdentity(const std::string& name);

}  // namespace nqueens
