#include "client/output/views.h"

#include <algorithm>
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
  return Json()
      .Number("percent", checks.percent())
      .Number("confirmed", checks.confirmed())
      .Number("open", checks.open())
      .Number("disputed", checks.disputed())
      .Number("disagreements", checks.disagreements())
      .Number("taken_back", checks.taken_back());
}

Json ToJson(const v1::Campaign& campaign) {
  const v1::Problem& problem = campaign.problem();
  const absl::StatusOr<Problem> known = FromMessage(problem);
  const auto if_known = [&](double eta) {
    return campaign.has_eta_seconds() ? std::optional(eta) : std::nullopt;
  };
  Json json;
  json.Number("id", campaign.id())
      .Number("n", std::max(problem.n(), problem.width()))
      .Text("method", known.ok() ? std::string(NameOf(known->method)) : "unknown")
      .Text("problem", Title(campaign));
  if (const std::string cut = CutOf(campaign); !cut.empty()) json.Text("cut", cut);
  if (problem.has_chunk()) json.Number("chunk", problem.chunk());
  if (problem.has_row_set()) json.Text("row_set", absl::StrCat(absl::Hex(problem.row_set())));
  if (problem.has_white_rows())
    json.Text("white_rows", absl::StrCat(absl::Hex(problem.white_rows())));
  json.Text("state", NameOf(campaign.state()))
      .Text("count", campaign.count())
      .Number("progress", campaign.progress())
      .Number("rate", campaign.rate())
      .Number("eta_seconds", if_known(campaign.eta_seconds()))
      .Number("eta_low_seconds", if_known(campaign.eta_low_seconds()))
      .Number("eta_high_seconds", if_known(campaign.eta_high_seconds()))
      .Number("elapsed_seconds", campaign.elapsed_seconds())
      .Number("priority", campaign.priority())
      .Number("stuck", campaign.stuck())
      .Object("checks", ToJson(campaign.checks()));
  if (!campaign.uid().empty()) json.Text("uid", campaign.uid());
  if (!campaign.by_column().empty()) {
    json.Texts("by_column", {campaign.by_column().begin(), campaign.by_column().end()});
  }
  if (!campaign.failure().empty()) json.Text("failure", campaign.failure());
  if (campaign.repairing()) json.Flag("repairing", true);
  if (!campaign.note().empty()) json.Text("note", campaign.note());
  return json;
}

Json ToJson(const v1::Worker& worker) {
  return Json()
      .Text("id", absl::StrCat(worker.identity().id()))
      .Text("name", worker.identity().name())
      .Text("host", worker.identity().host())
      .Text("machine", worker.identity().machine())
      .Text("device", worker.identity().device())
      .Text("build", worker.identity().build())
      .Text("kernel", worker.kernel())
      .Number("campaign", worker.campaign_id() != 0 ? std::optional<double>(worker.campaign_id())
                                                    : std::nullopt)
      .Number("rate", worker.rate())
      .Number("leases", worker.leases())
      .Number("reports", worker.reports())
      .Number("silent_seconds", worker.silent_seconds())
      .Flag("attached", worker.attached())
      .Number("confirmed", worker.confirmed())
      .Number("lane_use", worker.lane_use() > 0 ? std::optional(worker.lane_use()) : std::nullopt)
      .Flag("stalled", worker.stalled())
      .Flag("quarantined", !worker.quarantine().empty())
      .Text("quarantine", worker.quarantine());
}

v1::Campaign FinishedCampaign(const Problem& problem, const Answer& answer) {
  v1::Campaign campaign;
  *campaign.mutable_problem() = ToMessage(problem);
  campaign.set_state(v1::CAMPAIGN_STATE_DONE);
  campaign.set_progress(1);
  campaign.set_count(answer.count.ToString());
  for (const Count count : answer.by_column) campaign.add_by_column(count.ToString());
  return campaign;
}

v1::Campaign RunningCampaign(const Problem& problem, Count so_far) {
  v1::Campaign campaign;
  *campaign.mutable_problem() = ToMessage(problem);
  campaign.set_state(v1::CAMPAIGN_STATE_RUNNING);
  campaign.set_count(so_far.ToString());
  return campaign;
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
