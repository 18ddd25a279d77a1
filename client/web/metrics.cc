#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include "absl/strings/str_cat.h"
#include "client/output/views.h"
#include "client/web/fleet_view.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

using Labels = std::vector<prometheus::ClientMetric::Label>;

class Families {
 public:
  // A name that ends in _total is a counter's.
  void Add(const std::string& name, const char* help, const Labels& labels, double value) {
    const auto type =
        name.ends_with("_total") ? prometheus::MetricType::Counter : prometheus::MetricType::Gauge;
    const auto [place, is_new] = places_.try_emplace(name, families_.size());
    if (is_new) families_.push_back({"nqueens_" + name, help, type, {}});
    prometheus::ClientMetric& metric = families_[place->second].metric.emplace_back();
    metric.label = labels;
    metric.gauge.value = metric.counter.value = value;
  }

  std::string ToString() const { return prometheus::TextSerializer().Serialize(families_); }

 private:
  std::map<std::string, size_t> places_;
  std::vector<prometheus::MetricFamily> families_;
};

void AddCampaign(const v1::Campaign& campaign, Families& out) {
  const Labels labels = {{"campaign", absl::StrCat(campaign.id())}, {"problem", Title(campaign)}};
  const auto add = [&](const char* name, const char* help, auto value) {
    out.Add(absl::StrCat("campaign_", name), help, labels, static_cast<double>(value));
  };
  for (int state = v1::CAMPAIGN_STATE_RUNNING; state <= v1::CampaignState_MAX; ++state) {
    Labels with_state = labels;
    with_state.push_back({"state", NameOf(static_cast<v1::CampaignState>(state))});
    out.Add("campaign_state", "1 for the state that it is in.", with_state,
            campaign.state() == state ? 1 : 0);
  }
  add("progress_ratio", "The share of its expected work that is done.", campaign.progress());
  add("progress_per_second", "Its rate, with the workers that it has now.", campaign.rate());
  if (campaign.has_eta_seconds())
    add("eta_seconds", "Time left at that rate.", campaign.eta_seconds());
  add("elapsed_seconds", "Time spent running, across restarts.", campaign.elapsed_seconds());
  add("workers", "Devices that hold its work.", campaign.workers());
  add("stuck_batches", "Batches on which every worker failed.", campaign.stuck());
  const v1::Checks& checks = campaign.checks();
  add("open_checks", "Results that are being counted again.", checks.open());
  add("disputed_results", "Results whose runs disagree now.", checks.disputed());
  add("confirmed_results", "Results that stand, and that another run agreed with.",
      checks.confirmed());
  add("disagreements_total", "Results that another run disagreed with.", checks.disagreements());
  add("taken_back_total", "Results that were withdrawn and redone.", checks.taken_back());
}

void AddWorker(const v1::Worker& worker, Families& out) {
  const Labels labels = {{"id", absl::StrCat(worker.identity().id())},
                         {"name", worker.identity().name()},
                         {"device", worker.identity().device()}};
  out.Add("worker_progress_per_second", "Its part of its campaign's rate.", labels, worker.rate());
  out.Add("worker_silent_seconds", "Time since it was last heard from.", labels,
          worker.silent_seconds());
  out.Add("worker_reports_total", "Reports accepted from it.", labels,
          static_cast<double>(worker.reports()));
  if (worker.lane_use() == 0) return;
  out.Add("worker_lane_use_ratio", "The share of GPU lanes that held work.", labels,
          worker.lane_use());
}

}  // namespace

std::string RenderMetrics(const FleetView& fleet) {
  Families out;
  const auto count = [&](auto test) {
    return static_cast<double>(std::ranges::count_if(fleet.workers, test));
  };
  out.Add("workers_attached", "Devices that are attached.", {}, count(&v1::Worker::attached));
  out.Add("workers_quarantined", "Devices that are quarantined.", {},
          count([](const v1::Worker& worker) { return !worker.quarantine().empty(); }));
  for (const v1::Campaign& campaign : fleet.campaigns) AddCampaign(campaign, out);
  for (const v1::Worker& worker : fleet.workers) {
    if (worker.attached()) AddWorker(worker, out);
  }
  return out.ToString();
}

}  // namespace nqueens
