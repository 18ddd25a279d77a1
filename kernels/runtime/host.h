// What this process may use of its machine.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace nqueens {

// The least of what affinity and the cgroups allow. `root` holds proc/ and sys/.
int AllowedCpus(const std::filesystem::path& root = "/");
uint64_t AllowedMemoryBytes(const std::filesystem::path& root = "/");

// What ulimit -v or -d allows, in bytes.
std::optional<uint64_t> AddressSpaceLimit();

// These are in printable ASCII.
std::string HostName();
std::string CpuModel();

}  // namespace nqueens
