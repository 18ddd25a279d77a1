#include "kernels/runtime/host.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <thread>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"

namespace nqueens {
namespace {

namespace fs = std::filesystem;

// The process's cgroup folders and all above them, since each may set a limit: those of version 2,
// and those of version 1's `controller`.
std::vector<fs::path> CgroupFolders(const fs::path& root, const std::string& controller) {
  std::vector<fs::path> folders;
  std::ifstream memberships(root / "proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    const std::vector<std::string> controllers = absl::StrSplit(fields[1], ',');
    if (!fields[1].empty() && std::count(controllers.begin(), controllers.end(), controller) == 0) {
      continue;
    }
    folders.push_back(root / "sys/fs/cgroup" / fields[1]);
    for (const fs::path& step : fs::path(fields[2]).relative_path()) {
      folders.push_back(folders.back() / step);
    }
  }
  return folders;
}

// The file's first two numbers. One that is missing, or "max", reads as 0.
std::array<double, 2> ReadNumbers(const fs::path& path) {
  std::array<double, 2> numbers = {};
  std::ifstream(path) >> numbers[0] >> numbers[1];
  return numbers;
}

}  // namespace

int AllowedCpus(const fs::path& root) {
  // Linux can be built for 8,192 CPUs, and refuses a mask that is shorter than its own.
  std::array<cpu_set_t, 8192 / CPU_SETSIZE> affinity = {};
  double cpus = sched_getaffinity(0, sizeof(affinity), affinity.data()) == 0
                    ? CPU_COUNT_S(sizeof(affinity), affinity.data())
                    : std::thread::hardware_concurrency();
  for (const fs::path& folder : CgroupFolders(root, "cpu")) {
    const std::array<double, 2> old_style = {ReadNumbers(folder / "cpu.cfs_quota_us")[0],
                                             ReadNumbers(folder / "cpu.cfs_period_us")[0]};
    for (const auto& [quota, period] : {ReadNumbers(folder / "cpu.max"), old_style}) {
      if (quota > 0 && period > 0) cpus = std::min(cpus, std::ceil(quota / period));
    }
  }
  return std::max(1, static_cast<int>(cpus));
}

uint64_t AllowedMemoryBytes(const fs::path& root) {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const fs::path& folder : CgroupFolders(root, "memory")) {
    for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
      const double limit = ReadNumbers(folder / name)[0];
      if (limit > 0) bytes = std::min(bytes, limit);
    }
  }
  return static_cast<uint64_t>(bytes);
}

std::optional<uint64_t> AddressSpaceLimit() {
  rlim_t least = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit = {}; getrlimit(resource, &limit) == 0)
      least = std::min(least, limit.rlim_cur);
  }
  return least == RLIM_INFINITY ? std::nullopt : std::optional<uint64_t>(least);
}

std::string HostName() {
  std::array<char, 100> host = {};
  gethostname(host.data(), host.size() - 1);
  std::string name = host.data();
  std::ranges::replace_if(
      name, [](char letter) { return !absl::ascii_isprint(letter); }, '?');
  return name;
}

// An Arm processor has only a number.
std::string CpuModel() {
  static const std::string model = [] {
    std::ifstream facts("/proc/cpuinfo");
    for (std::string line; std::getline(facts, line);) {
      if (!line.starts_with("model name") && !line.starts_with("CPU part")) continue;
      std::string name =
          (line.starts_with("CPU") ? "Arm part" : "") + line.substr(line.find(':') + 1, 80);
      std::erase_if(name, [](char letter) { return !absl::ascii_isprint(letter); });
      absl::RemoveExtraAsciiWhitespace(&name);
      return name;
    }
    return std::string();
  }();
  return model;
}

}  // namespace nqueens
