#include "kernels/device.h"

#include <algorithm>

namespace nqueens {
namespace {

template <typename Test>
const KernelEntry* FindEntry(const Device& device, Test test) {
  const auto found = std::find_if(device.kernels.begin(), device.kernels.end(), test);
  return found == device.kernels.end() ? nullptr : &*found;
}

}  // namespace

bool KernelEntry::Counts(Cut cut) const { return std::ranges::count(cuts, FirstCountOf(cut)) > 0; }

bool KernelEntry::Takes(const Problem& problem) const {
  return method == problem.method && largest_n >= problem.n &&
         (Counts(problem.cut) || (is_chosen && IsExcerpt(problem))) &&
         (heeds_obstacles || !IsConstrainedColor(problem));
}

const KernelEntry* Device::Find(std::string_view kernel, Method method) const {
  return FindEntry(*this, [&](const KernelEntry& entry) {
    return entry.name == kernel && entry.method == method;
  });
}

const KernelEntry* Device::Find(std::string_view kernel) const {
  return FindEntry(*this, [&](const KernelEntry& entry) { return entry.name == kernel; });
}

const KernelEntry* Device::BestFor(const Problem& problem) const {
  return FindEntry(*this, [&](const KernelEntry& entry) { return entry.Takes(problem); });
}

void Device::Prefer(std::string_view kernel) {
  std::stable_partition(kernels.begin(), kernels.end(),
                        [&](const KernelEntry& entry) { return entry.name == kernel; });
}

void Device::Choose(std::string_view kernel) {
  Prefer(kernel);
  for (KernelEntry& entry : kernels) entry.is_chosen = entry.name == kernel;
}

}  // namespace nqueens
