#include "client/output/views.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "client/output/format.h"
#include "proto/convert.h"
#include "server/scheduler/rates.h"

namespace nqueens {
namespace {

std::string RateOrDash(double rate) { return rate > 0 ? FormatRate(rate) : "-"; }

}  // namespace

Json ToJson(const v1::Checks& checks) {
  return {{"percent", checks.percent()},
          {"confirmed", checks.confirmed()},
          {"open", checks.open()},
          {"disputed", checks.disputed()},
          {"disagreements", checks.disagreements()},
          {"taken_back", checks.taken_back()}};
}

Json ToJson(const v1::Campaign& campaign) {
  const v1::Problem& problem = campaign.problem();
  const absl::StatusOr<Problem> known = FromMessage(problem);
  const bool has_eta = campaign.has_eta_seconds();
  Json json = {{"id", campaign.id()},
               {"n", std::max(problem.n(), problem.width())},
               {"method", known.ok() ? NameOf(known->method) : "unknown"},
               {"problem", Title(campaign)}};
  if (const std::string cut = CutOf(campaign); !cut.empty()) json["cut"] = cut;
  if (problem.has_chunk()) json["chunk"] = problem.chunk();
  if (problem.has_row_set()) json["row_set"] = absl::StrCat(absl::Hex(problem.row_set()));
  if (problem.has_white_rows()) json["white_rows"] = absl::StrCat(absl::Hex(problem.white_rows()));
  json.update({{"state", NameOf(campaign.state())},
               {"count", campaign.count()},
               {"progress", campaign.progress()},
               {"rate", campaign.rate()},
               {"eta_seconds", OrNull(has_eta, campaign.eta_seconds())},
               {"eta_low_seconds", OrNull(has_eta, campaign.eta_low_seconds())},
               {"eta_high_seconds", OrNull(has_eta, campaign.eta_high_seconds())},
               {"elapsed_seconds", campaign.elapsed_seconds()},
               {"priority", campaign.priority()},
               {"stuck", campaign.stuck()},
               {"checks", ToJson(campaign.checks())}});
  if (!campaign.uid().empty()) json["uid"] = campaign.uid();
  for (const std::string& count : campaign.by_column()) json["by_column"].push_back(count);
  for (int i = 0; i < campaign.by_square_size(); ++i)
    json["by_square"][i / problem.n()].push_back(campaign.by_square(i));
  if (!campaign.failure().empty()) json["failure"] = campaign.failure();
  if (campaign.waits_for() != 0) json["waits_for"] = campaign.waits_for();
  if (campaign.repairing()) json["repairing"] = true;
  if (!campaign.note().empty()) json["note"] = campaign.note();
  return json;
}

Json ToJson(const v1::Worker& worker) {
  const v1::WorkerIdentity& identity = worker.identity();
  return {{"id", absl::StrCat(identity.id())},
          {"name", identity.name()},
          {"host", identity.host()},
          {"machine", identity.machine()},
          {"device", identity.device()},
          {"build", identity.build()},
          {"kernel", worker.kernel()},
          {"campaign", OrNull(worker.campaign_id() != 0, worker.campaign_id())},
          {"rate", worker.rate()},
          {"leases", worker.leases()},
          {"reports", worker.reports()},
          {"silent_seconds", worker.silent_seconds()},
          {"attached", worker.attached()},
          {"confirmed", worker.confirmed()},
          {"lane_use", OrNull(worker.lane_use() > 0, worker.lane_use())},
          {"stalled", worker.stalled()},
          {"unsuited", worker.unsuited()},
          {"quarantined", !worker.quarantine().empty()},
          {"quarantine", worker.quarantine()}};
}

void SetTimeLeft(v1::Campaign& campaign, double sum, double squares) {
  const double rest = 1 - campaign.progress();
  const Rates::TimeLeft left =
      Rates::WithRange(rest > 0 ? rest / campaign.rate() : 0, sum, squares);
  campaign.set_eta_seconds(left.likely);
  campaign.set_eta_low_seconds(left.low);
  campaign.set_eta_high_seconds(left.high);
}

std::string TimeLeft(const v1::Campaign& campaign) {
  if (campaign.eta_high_seconds() < std::max(60.0, 1.2 * campaign.eta_seconds()))
    return FormatDuration(campaign.eta_seconds());
  if (campaign.eta_high_seconds() > 2 * campaign.eta_seconds()) return "too early to tell";
  return FormatDuration(campaign.eta_low_seconds()) + " to " +
         FormatDuration(campaign.eta_high_seconds());
}

std::string Title(const v1::Campaign& campaign) {
  const absl::StatusOr<Problem> problem = FromMessage(campaign.problem());
  return problem.ok() ? Describe(*problem)
                      : absl::StrCat("N=", campaign.problem().n(), " (newer kind)");
}

std::string CutOf(const v1::Campaign& campaign) {
  const absl::StatusOr<Problem> problem = FromMessage(campaign.problem());
  return problem.ok() && HasCut(*problem) ? std::string(NameOf(problem->cut)) : "";
}

std::vector<v1::Campaign> WorkingFirst(std::vector<v1::Campaign> campaigns) {
  std::ranges::stable_sort(campaigns, {}, [](const v1::Campaign& campaign) {
    const bool has_ended = HasEnded(campaign.state());
    return std::tuple(has_ended, campaign.state() == v1::CAMPAIGN_STATE_PAUSED,
                      campaign.workers() == 0, has_ended ? 0 : -campaign.priority());
  });
  return campaigns;
}

std::string Occupation(const v1::Worker& worker) {
  if (!worker.quarantine().empty()) return "quarantined";
  if (worker.stalled()) return "stalled";
  return worker.campaign_id() == 0 ? "idle" : absl::StrCat("on ", worker.campaign_id());
}

std::string MachineOf(const v1::Worker& worker) {
  const v1::WorkerIdentity& identity = worker.identity();
  return identity.machine().empty() ? "-"
                                    : absl::StrCat(identity.machine(), " (", identity.host(), ")");
}

std::vector<std::string> Alerts(const std::vector<v1::Campaign>& campaigns,
                                const std::vector<v1::Worker>& workers) {
  std::vector<std::string> alerts;
  for (const v1::Campaign& campaign : campaigns) {
    const std::string subject = absl::StrCat("Campaign ", campaign.id());
    const v1::Checks& checks = campaign.checks();
    if (!campaign.failure().empty()) {
      alerts.push_back(absl::StrCat(subject, " FAILED: ", campaign.failure()));
    } else if (campaign.stuck() > 0) {
      alerts.push_back(absl::StrCat(subject, " has set aside ", campaign.stuck(),
                                    " batches on which every worker failed."));
    }
    if (campaign.waits_for() != 0)
      alerts.push_back(absl::StrCat(subject, " waits behind campaign ", campaign.waits_for(),
                                    ", which has a higher priority."));
    if (campaign.repairing())
      alerts.push_back(subject + "'s count does not hold; its results are being checked.");
    if (!campaign.note().empty())
      alerts.push_back(absl::StrCat(subject, " STANDS, but ", campaign.note(), "."));
    if (checks.disputed() > 0) {
      alerts.push_back(
          absl::StrCat(subject, " has ", checks.disputed(),
                       " disputed results; a third worker would decide them soonest."));
    }
    if (checks.disagreements() + checks.taken_back() > 0) {
      alerts.push_back(absl::StrCat(subject, " had ", checks.disagreements(), " disagreements; ",
                                    checks.taken_back(), " results were taken back and redone."));
    }
  }
  std::map<std::string, int> idle_devices;
  for (const v1::Worker& worker : workers) {
    if (!worker.unsuited().empty()) ++idle_devices[worker.unsuited()];
  }
  for (const auto& [reason, devices] : idle_devices)
    alerts.push_back(absl::StrCat(devices, devices == 1 ? " device is" : " devices are",
                                  " idle: ", reason, "."));
  for (const v1::Worker& worker : workers) {
    if (worker.quarantine().empty()) continue;
    alerts.push_back(absl::StrCat("Worker ", worker.identity().name(),
                                  " is quarantined: ", worker.quarantine(), "."));
  }
  return alerts;
}

std::string CampaignTable(const std::vector<v1::Campaign>& campaigns, size_t width) {
  if (campaigns.empty()) return "No campaigns. Start one with `nqueens submit N`.\n";
  std::vector<std::vector<std::string>> rows = {{"ID", "PROBLEM", "STATE", "PROGRESS", "RATE",
                                                 "ETA", "ELAPSED", "CUT", "PRIORITY", "CHECKED",
                                                 "COUNT"}};
  for (const v1::Campaign& campaign : WorkingFirst(campaigns)) {
    const std::string cut = CutOf(campaign);
    rows.push_back({absl::StrCat(campaign.id()), Title(campaign), NameOf(campaign.state()),
                    FormatProgress(campaign.progress(), campaign.rate()),
                    RateOrDash(campaign.rate()),
                    campaign.has_eta_seconds() ? TimeLeft(campaign) : "-",
                    FormatDuration(campaign.elapsed_seconds()), cut.empty() ? "-" : cut,
                    absl::StrCat(campaign.priority()), absl::StrCat(campaign.checks().confirmed()),
                    campaign.count()});
  }
  return FitTable(rows, width, {"CHECKED", "RATE", "ELAPSED", "COUNT", "PRIORITY", "CUT", "STATE"});
}

std::string WorkerTable(const std::vector<v1::Worker>& workers, size_t width) {
  if (workers.empty()) return "No workers. Attach one with `nqueens work`.\n";
  std::vector<std::vector<std::string>> rows = {
      {"WORKER", "DEVICE", "WORK", "KERNEL", "RATE", "LANES", "SILENT", "MACHINE"}};
  for (const v1::Worker& worker : workers) {
    rows.push_back({worker.identity().name(), worker.identity().device(), Occupation(worker),
                    worker.kernel().empty() ? "-" : worker.kernel(), RateOrDash(worker.rate()),
                    worker.lane_use() > 0 ? FormatPercent(worker.lane_use()) : "-",
                    worker.attached() ? FormatDuration(worker.silent_seconds()) : "gone",
                    MachineOf(worker)});
  }
  return FitTable(rows, width, {"LANES", "SILENT", "KERNEL", "DEVICE", "MACHINE"});
}

}  // namespace nqueens
