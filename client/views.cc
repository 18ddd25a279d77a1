#include "client/views.h"

#include "absl/strings/str_cat.h"
#include "client/format.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

std::string Title(const v1::Problem& message) {
  const absl::StatusOr<Problem> problem = FromMessage(message);
  return problem.ok() ? Describe(*problem) : absl::StrCat("N=", message.n(), " (newer kind)");
}

std::string RateOrDash(double rate) { return rate > 0 ? FormatRate(rate) : "-"; }

}  // namespace

Json ToJson(const v1::Campaign& campaign) {
  const v1::Problem& problem = campaign.problem();
  Json json;
  json.Number("id", campaign.id())
      .Number("n", problem.n())
      .Text("method", problem.method() == v1::METHOD_SEARCH ? "search" : "color");
  if (problem.has_chunk()) json.Number("chunk", problem.chunk());
  if (problem.has_row_set()) json.Text("row_set", absl::StrCat(absl::Hex(problem.row_set())));
  json.Text("state", NameOf(campaign.state()))
      .Text("count", campaign.count())
      .Number("progress", campaign.progress())
      .Number("rate", campaign.rate())
      .Number("eta_seconds",
              campaign.has_eta_seconds() ? std::optional(campaign.eta_seconds()) : std::nullopt)
      .Number("elapsed_seconds", campaign.elapsed_seconds())
      .Number("priority", campaign.priority());
  if (!campaign.failure().empty()) json.Text("failure", campaign.failure());
  return json;
}

Json ToJson(const v1::Worker& worker) {
  return Json()
      .Text("id", absl::StrCat(worker.identity().id()))
      .Text("name", worker.identity().name())
      .Text("device", worker.identity().device())
      .Text("build", worker.identity().build())
      .Text("kernel", worker.kernel())
      .Number("campaign", worker.campaign_id() != 0 ? std::optional<double>(worker.campaign_id())
                                                    : std::nullopt)
      .Number("rate", worker.rate())
      .Number("leases", worker.leases())
      .Number("reports", worker.reports())
      .Number("silent_seconds", worker.silent_seconds());
}

std::string CampaignTable(const std::vector<v1::Campaign>& campaigns) {
  if (campaigns.empty()) return "No campaigns. Start one with `nqueens submit N`.\n";
  std::vector<std::vector<std::string>> rows = {
      {"ID", "PROBLEM", "STATE", "PROGRESS", "RATE", "ETA", "ELAPSED", "COUNT"}};
  std::string failures;
  for (const v1::Campaign& campaign : campaigns) {
    rows.push_back({absl::StrCat(campaign.id()), Title(campaign.problem()),
                    NameOf(campaign.state()), FormatPercent(campaign.progress()),
                    RateOrDash(campaign.rate()),
                    campaign.has_eta_seconds() ? FormatDuration(campaign.eta_seconds()) : "-",
                    FormatDuration(campaign.elapsed_seconds()), campaign.count()});
    if (campaign.failure().empty()) continue;
    absl::StrAppend(&failures, "Campaign ", campaign.id(),
                    " failed: ", Printable(campaign.failure()), "\n");
  }
  return FormatTable(rows) + failures;
}

std::string WorkerTable(const std::vector<v1::Worker>& workers) {
  if (workers.empty()) return "No workers. Attach one with `nqueens work`.\n";
  std::vector<std::vector<std::string>> rows = {
      {"WORKER", "DEVICE", "CAMPAIGN", "KERNEL", "RATE", "SILENT"}};
  for (const v1::Worker& worker : workers) {
    rows.push_back({worker.identity().name(), worker.identity().device(),
                    worker.campaign_id() == 0 ? "idle" : absl::StrCat(worker.campaign_id()),
                    worker.kernel().empty() ? "-" : worker.kernel(), RateOrDash(worker.rate()),
                    FormatDuration(worker.silent_seconds())});
  }
  return FormatTable(rows);
}

}  // namespace nqueens
