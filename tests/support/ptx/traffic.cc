#include "tests/support/ptx/traffic.h"

#include <algorithm>
#include <utility>

namespace nqueens::ptx {

uint32_t TakeBankPasses(std::vector<uint32_t>& words) {
  std::ranges::sort(words);
  words.erase(std::unique(words.begin(), words.end()), words.end());
  std::array<uint32_t, 32> by_bank = {};
  for (const uint32_t word : words) ++by_bank[word % by_bank.size()];
  words.clear();
  return std::ranges::max(by_bank);
}

TrafficMeter::TrafficMeter(bool are_launches_cold) : are_launches_cold_(are_launches_cold) {
  for (size_t i = 0; i < caches_.size(); ++i) caches_[i].resize(kCacheBytes[i] / kSectorBytes);
}

bool TrafficMeter::Serve(std::vector<Request>& requests, Traffic& traffic) {
  std::ranges::sort(requests);
  requests.erase(std::unique(requests.begin(), requests.end()), requests.end());
  bool has_load = false;
  for (const Request request : requests) {
    const auto access = static_cast<Access>(request & 3);
    const uint64_t sector = request >> 2;
    if (access == Access::kLoad && std::exchange(near_[sector % near_.size()], sector) == sector)
      continue;
    has_load |= access == Access::kLoad;
    ++traffic.l2_sectors;
    traffic.atomic_sectors += access == Access::kAtomic ? 1 : 0;
    for (size_t i = 0; i < caches_.size(); ++i) {
      Line& line = caches_[i][sector % caches_[i].size()];
      if (line.sector != sector || line.launch != launch_) {
        line = {sector, launch_};
        traffic.dram_sectors[i] += access == Access::kStore ? 0 : 1;
      }
      if (access != Access::kLoad && !std::exchange(line.is_dirty, true)) ++traffic.dram_sectors[i];
    }
  }
  requests.clear();
  return has_load;
}

}  // namespace nqueens::ptx
