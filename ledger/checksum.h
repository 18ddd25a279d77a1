// The checksum at the end of a ledger's line; docs/reference/ledger.md defines it.
#pragma once

#include <cstdint>
#include <string>

namespace nqueens {

// Adds it to a JSON object, as the last member.
std::string WithChecksum(std::string object);

enum class Checksum : uint8_t { kAbsent, kHolds, kFails };
Checksum ChecksumOf(std::string line);

}  // namespace nqueens
