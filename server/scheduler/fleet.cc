#include "server/scheduler/fleet.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "kernels/status_macros.h"
#include "proto/convert.h"
#include "server/limits.h"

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

Fleet::Fleet(WorkTable& work, const Timekeeper& time, Notices& notices)
    : work_(work), time_(time), notices_(notices) {
  for (const auto& [id, worker] : work_.workers()) {
    if (!worker.quarantine.empty()) quarantined_.insert(id);
    if (worker.doubted_up_to != kNoResult) doubted_.insert(id);
  }
}

absl::StatusOr<AttachedWorker*> Fleet::Hear(const v1::WorkerIdentity& identity) {
  RETURN_IF_ERROR(Check(identity));
  const WorkerId id = identity.id();
  if (!attached_.contains(id) && attached_.size() >= kMaxWorkers) {
    return absl::ResourceExhaustedError(
        absl::StrCat(kMaxWorkers, " workers are attached, which is the limit"));
  }
  if (!work_.workers().contains(id)) Enroll(identity);
  const auto [entry, is_new] = attached_.try_emplace(id);
  AttachedWorker& worker = entry->second;
  worker.last_heard = time_.now();
  if (is_new) {
    worker.last_pulse = worker.last_progress = time_.now();
    notices_.Inform(absl::StrCat(NameOf(id), " attached: ", identity.device()));
  }
  return &worker;
}

// A service manager would restart a faulty worker under the same name.
void Fleet::Enroll(const v1::WorkerIdentity& identity) {
  WorkerRecord& record = work_.workers()[identity.id()];
  record = {identity.id(), identity.name(), identity.device(), identity.build()};
  for (const WorkerId other : quarantined_) {
    const WorkerRecord& earlier = work_.workers()[other];
    if (earlier.name == record.name && earlier.device == record.device) {
      record.quarantine = earlier.quarantine;
    }
  }
  if (!record.quarantine.empty()) quarantined_.insert(record.id);
  work_.Journal(record);
}

void Fleet::Detach(WorkerId worker) {
  work_.ReclaimAll(worker);
  if (attached_.erase(worker) != 0) notices_.Inform(absl::StrCat(NameOf(worker), " left"));
}

void Fleet::ForgetSilent() {
  std::erase_if(attached_, [&](const auto& entry) {
    return time_.now() - entry.second.last_heard > time_.lease_seconds();
  });
}

AttachedWorker* Fleet::Find(WorkerId worker) {
  const auto found = attached_.find(worker);
  return found == attached_.end() ? nullptr : &found->second;
}

std::string Fleet::NameOf(WorkerId worker) {
  return absl::StrCat("worker ", work_.workers()[worker].name);
}

void Fleet::Quarantine(WorkerRecord& worker, const std::string& reason) {
  if (!worker.quarantine.empty()) return;
  worker.quarantine = reason;
  worker.confirmed = 0;
  worker.doubted_up_to = work_.last_result();
  quarantined_.insert(worker.id);
  if (worker.doubted_up_to != kNoResult) doubted_.insert(worker.id);
  work_.Journal(worker);
  work_.ReclaimAll(worker.id);
  notices_.Warn(absl::StrCat(NameOf(worker.id), " is quarantined: ", reason));
}

void Fleet::Lift(WorkerRecord& worker) {
  if (quarantined_.erase(worker.id) == 0) return;
  worker.quarantine.clear();
  work_.Journal(worker);
  notices_.Inform(absl::StrCat(NameOf(worker.id), " may work again"));
}

std::optional<WorkerRecord> Fleet::NextDoubted() {
  if (doubted_.empty()) return std::nullopt;
  return work_.workers()[*doubted_.begin()];
}

void Fleet::EndDoubt(const WorkerRecord& doubted) {
  WorkerRecord& worker = work_.workers()[doubted.id];
  if (worker.doubted_up_to != doubted.doubted_up_to) return;
  worker.doubted_up_to = kNoResult;
  doubted_.erase(worker.id);
  work_.Journal(worker);
}

}  // namespace nqueens
