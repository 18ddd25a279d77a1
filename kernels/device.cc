#include "kernels/device.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "hwy/targets.h"
#include "kernels/color/join/join.h"
#include "kernels/color/tally.h"

namespace nqueens {

const KernelEntry* Device::Find(std::string_view kernel) const {
  const auto found = std::find_if(kernels.begin(), kernels.end(),
                                  [&](const KernelEntry& entry) { return entry.name == kernel; });
  return found == kernels.end() ? nullptr : &*found;
}

const KernelEntry* Device::Preferred(Method method) const {
  const auto found = std::find_if(kernels.begin(), kernels.end(),
                                  [&](const KernelEntry& entry) { return entry.method == method; });
  return found == kernels.end() ? nullptr : &*found;
}

bool Device::Prefer(std::string_view kernel) {
  return std::stable_partition(kernels.begin(), kernels.end(), [&](const KernelEntry& entry) {
           return entry.name == kernel;
         }) != kernels.begin();
}

Device CpuDevice(int threads, const KernelOptions& options) {
  return {absl::StrCat("cpu (", threads, threads == 1 ? " thread, " : " threads, ",
                       std::string(VectorTargetName()), ")"),
          threads,
          {
              {"join", Method::kColor, [=] { return color::MakeJoinKernel(options); }},
              {"tally", Method::kColor, [=] { return color::MakeTallyKernel(options); }},
          }};
}

std::string_view VectorTargetName() {
  const int64_t best = hwy::SupportedAndGeneratedTargets().front();
  if (best == HWY_AVX3) return "AVX-512";
  if (best == HWY_AVX3_DL) return "AVX-512 BITALG";
  return hwy::TargetName(best);
}

}  // namespace nqueens
