#include "server/roster.h"

#include <algorithm>

#include "proto/convert.h"

namespace nqueens {

// Past its first two, a device's kernels are too slow even for checks; and so are all but a suited
// one.
std::vector<std::string> AttachedWorker::KernelsFor(const Campaign& campaign,
                                                    const Part& part) const {
  if (last_request.campaign_id() != 0 && last_request.campaign_id() != campaign.id) return {};
  std::vector<std::string> kernels;
  bool has_chosen = false;
  for (const v1::KernelOffer& kernel : part.problem.cut == Cut::kClusters
                                           ? last_request.cluster_kernels()
                                           : last_request.kernels()) {
    if (kernel.method() != ToMessage(part.problem.method)) continue;
    if (kernel.largest_n() != 0 && kernel.largest_n() < part.problem.n) continue;
    if (CountsFamilies(part.problem) && !kernel.families()) continue;
    has_chosen |= kernel.chosen();
    if (!has_chosen && kernel.name() == part.planner->SuitedKernel()) return {kernel.name()};
    if (kernels.size() < 2) kernels.push_back(kernel.name());
  }
  return kernels;
}

bool AttachedWorker::LacksCutOf(const Campaign& campaign) const {
  if (last_request.campaign_id() != 0 && last_request.campaign_id() != campaign.id) return false;
  if (campaign.problem.cut == Cut::kClusters) return last_request.cluster_kernels().empty();
  return CountsFamilies(campaign.problem) &&
         std::ranges::none_of(last_request.kernels(), &v1::KernelOffer::families);
}

}  // namespace nqueens
