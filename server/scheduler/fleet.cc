#include "server/scheduler/fleet.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/choice.h"
#include "proto/convert.h"
#include "server/limits.h"

namespace nqueens {

std::vector<std::string> AttachedWorker::KernelsFor(const Campaign& campaign,
                                                    const Part& part) const {
  if (last_request.campaign_id() != 0 && last_request.campaign_id() != campaign.id) return {};
  std::vector<std::string> names;
  for (const KernelEntry* kernel : KernelsWorthUsing(device, part.problem, *part.planner))
    names.push_back(kernel->name);
  return names;
}

// Only the main part says what a campaign needs, since every device counts the symmetric solutions.
std::string AttachedWorker::WhyUnsuitedTo(const Campaign& campaign) const {
  const Problem& problem = campaign.parts.front().problem;
  const bool is_wanted =
      last_request.campaign_id() == 0 || last_request.campaign_id() == campaign.id;
  if (!is_wanted || device.BestFor(problem) != nullptr) return "";
  if (HasCut(problem)) {
    return absl::StrCat("it cannot count the ", std::string(NameOf(problem.cut)),
                        " cut of campaign ", campaign.id,
                        "; upgrade it, or submit with another --cut");
  }
  return absl::StrCat("campaign ", campaign.id, " needs a CPU",
                      IsConstrainedColor(problem)
                          ? "; for GPUs, submit it with --method search"
                          : ", since GPUs count only boards of up to 32 by 32");
}

Fleet::Fleet(WorkTable& work, const Timekeeper& time, Notices& notices, Tagger tag_of)
    : work_(work), time_(time), notices_(notices), tag_of_(std::move(tag_of)) {
  for (auto& [id, worker] : work_.workers()) {
    if (worker.public_name.empty()) {
      DerivePublicName(worker, tag_of_);
      work_.Journal(worker);
    }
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
    worker.first_heard = worker.last_pulse = worker.last_progress = time_.now();
    const WorkerRecord& record = work_.workers()[id];
    notices_.Inform(absl::StrCat(
        NameOf(id), " attached: ", identity.device(),
        record.host.empty() ? ""
                            : absl::StrCat(" on ", record.host, ", machine ", record.machine)));
  }
  return &worker;
}

// A service manager would restart a faulty worker.
void Fleet::Enroll(const v1::WorkerIdentity& identity) {
  WorkerRecord& record = work_.workers()[identity.id()];
  record = {identity.id(), identity.name(), identity.device(), identity.build()};
  record.hardware = identity.hardware();
  record.public_name = identity.public_name();
  record.machine = identity.machine();
  record.host = identity.host();
  record.model = identity.model();
  record.threads = identity.threads();
  if (record.public_name.empty()) DerivePublicName(record, tag_of_);
  for (const WorkerId other : quarantined_) {
    if (ShareDevice(other, record.id)) record.quarantine = work_.workers()[other].quarantine;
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
    if (time_.now() - entry.second.last_heard <= time_.lease_seconds()) return false;
    notices_.Warn(
        absl::StrCat(NameOf(entry.first), " is lost: it has been silent for a lease's term"));
    return true;
  });
}

AttachedWorker* Fleet::Find(WorkerId worker) {
  const auto found = attached_.find(worker);
  return found == attached_.end() ? nullptr : &found->second;
}

std::string Fleet::NameOf(WorkerId worker) {
  return absl::StrCat("worker ", work_.workers()[worker].name);
}

bool Fleet::ShareDevice(WorkerId first, WorkerId second) const {
  const WorkerRecord& one = work_.workers().at(first);
  const WorkerRecord& other = work_.workers().at(second);
  if (!one.hardware.empty() && !other.hardware.empty()) return one.hardware == other.hardware;
  return one.name == other.name && one.device == other.device;
}

std::vector<WorkerId> Fleet::TwoDevicesFor(const Campaign& campaign) const {
  std::vector<WorkerId> found;
  for (const auto& [id, worker] : attached_) {
    if (IsQuarantined(id) || worker.is_stalled || worker.last_request.referee() ||
        worker.KernelsFor(campaign, campaign.parts.front()).empty()) {
      continue;
    }
    if (found.empty() || !ShareDevice(found.front(), id)) found.push_back(id);
    if (found.size() == 2) break;
  }
  return found;
}

bool Fleet::RunSideBySide(WorkerId first, WorkerId second) {
  const AttachedWorker* const one = Find(first);
  const AttachedWorker* const other = Find(second);
  return first != second && one != nullptr && other != nullptr &&
         one->first_heard < other->last_heard && other->first_heard < one->last_heard;
}

void Fleet::Quarantine(WorkerId worker, const std::string& reason) {
  if (IsQuarantined(worker)) return;
  for (auto& [id, record] : work_.workers()) {
    if (!ShareDevice(worker, id) || IsQuarantined(id)) continue;
    if (!RunSideBySide(worker, id)) {
      quarantined_.insert(id);
      record.quarantine = reason;
      work_.ReclaimAll(id);
    }
    record.confirmed = 0;
    Doubt(record);
  }
  notices_.Warn(absl::StrCat(NameOf(worker), " is quarantined: ", reason));
}

void Fleet::Doubt(WorkerRecord& worker) {
  worker.doubted_up_to = work_.last_result();
  if (worker.doubted_up_to != kNoResult) doubted_.insert(worker.id);
  work_.Journal(worker);
}

void Fleet::Lift(WorkerId worker) {
  for (const WorkerId id : std::set(quarantined_)) {
    if (!ShareDevice(worker, id)) continue;
    quarantined_.erase(id);
    work_.workers()[id].quarantine.clear();
    work_.Journal(work_.workers()[id]);
    notices_.Inform(absl::StrCat(NameOf(id), " may work again"));
  }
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
