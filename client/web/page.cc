// The status page: HTML with no script and no outside asset. All text passes through Element.
#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "client/output/format.h"
#include "client/output/report_view.h"
#include "client/output/views.h"
#include "client/web/fleet_view.h"
#include "client/web/style.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

constexpr size_t kMostEndedCampaigns = 20;
constexpr size_t kMostRows = 2000;

// `attributes` are the page's own.
std::string Element(const char* tag, const std::string& text, const std::string& attributes = "") {
  const std::string escaped = absl::StrReplaceAll(
      Printable(text),
      {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
  return absl::StrCat("<", tag, attributes.empty() ? "" : " ", attributes, ">", escaped, "</", tag,
                      ">");
}

std::string Class(const std::string& names) { return absl::StrCat("class=\"", names, "\""); }

std::string Fact(const char* name, const std::string& value, const char* style = "") {
  return absl::StrCat("<div ", Class(style), ">", Element("dt", name), Element("dd", value),
                      "</div>");
}

std::string Grouped(std::string digits) {
  for (auto place = std::ssize(digits) - 3; place > 0; place -= 3) digits.insert(place, ",");
  return digits;
}

std::string Chart(const std::vector<RateHistory::Point>& points) {
  if (points.size() < 2) return "";
  const double span = points.back().seconds - points.front().seconds;
  const double peak = std::ranges::max(points, {}, &RateHistory::Point::rate).rate;
  if (peak <= 0) return "";
  std::string line;
  for (const auto& [seconds, rate] : points) {
    absl::StrAppendFormat(&line, "%.1f,%.1f ", 1000 * (seconds - points.front().seconds) / span,
                          100 - 92 * rate / peak);
  }
  return absl::StrCat(
      "<figure><div>", Element("span", "Throughput"), Element("span", "peak " + FormatRate(peak)),
      R"(</div><svg viewBox="0 0 1000 100" preserveAspectRatio="none" role="img" )",
      R"(aria-label="Throughput over time"><polygon fill="currentColor" opacity=".13" points="0,100 )",
      line, R"(1000,100"/><polyline fill="none" stroke="currentColor" stroke-width="2" )",
      R"(stroke-linejoin="round" vector-effect="non-scaling-stroke" points=")", line,
      R"("/></svg><div>)", Element("span", FormatDuration(span) + " ago"), Element("span", "now"),
      "</div></figure>");
}

// The first row is the heading. `classes` has those of the first few others.
std::string Table(const std::vector<std::vector<std::string>>& rows,
                  const std::vector<std::string>& classes = {}) {
  std::string html = "<table><thead><tr>";
  for (const std::string& heading : rows.front()) html += Element("th", heading);
  html += "</tr></thead><tbody>\n";
  for (size_t row = 1; row < std::min(rows.size(), kMostRows + 1); ++row) {
    html += row > classes.size() ? "<tr>" : "<tr " + Class(classes[row - 1]) + ">";
    for (size_t i = 0; i < rows[row].size(); ++i)
      html += Element("td", rows[row][i], absl::StrCat("data-label=\"", rows.front()[i], "\""));
    html += "</tr>\n";
  }
  return html + "</tbody></table>";
}

std::string ReportPart(const v1::Campaign& campaign, const FleetView& fleet) {
  std::string html;
  if (const auto report = fleet.reports.find(campaign.id()); report == fleet.reports.end()) {
    html = Element("p", "Its report is being added up.", Class("soft"));
  } else if (report->second.total.results > 0) {
    html = R"(<div class="report"><dl>)";
    for (const auto& [name, value] : FactsOf(report->second, campaign.checks()))
      html += Fact(name.c_str(), value, value.size() > 12 ? "wide" : "");
    html += "</dl>" + Table(TableOf(report->second)) + "</div>";
  }
  if (!fleet.ledger_query) return html;
  return absl::StrCat(
      html, "<p>",
      Element("a", "Download its ledger",
              absl::StrCat("href=\"ledger/", campaign.id(), *fleet.ledger_query, "\"")),
      "</p>");
}

std::string CampaignCard(const v1::Campaign& campaign, const FleetView& fleet) {
  const std::string state = NameOf(campaign.state());
  const bool is_done = campaign.state() == v1::CAMPAIGN_STATE_DONE;
  const v1::Checks& checks = campaign.checks();
  std::string html =
      absl::StrCat(R"(<section class="card"><div class="head">)", Element("h3", Title(campaign)),
                   Element("span", absl::StrCat("#", campaign.id()), Class("soft")),
                   Element("span", state, Class("pill " + state)),
                   Element("span",
                           is_done ? Grouped(campaign.count())
                                   : FormatProgress(campaign.progress(), campaign.rate()),
                           Class("figure")),
                   "</div>");
  if (!HasEnded(campaign.state())) {
    absl::StrAppendFormat(&html, R"(<div class="bar %s"><div style="width:%.2f%%"></div></div>)",
                          state, 100 * campaign.progress());
  }
  html += "<dl>";
  if (campaign.state() == v1::CAMPAIGN_STATE_RUNNING) {
    absl::StrAppend(&html,
                    Fact("Time left", campaign.has_eta_seconds() ? TimeLeft(campaign) : "unknown"),
                    Fact("Rate", campaign.rate() > 0 ? FormatRate(campaign.rate()) : "none"),
                    Fact("Devices", absl::StrCat(campaign.workers())));
  }
  html += Fact("Elapsed", FormatDuration(campaign.elapsed_seconds()));
  if (const std::string cut = CutOf(campaign); !cut.empty()) html += Fact("Cut", cut);
  if (!HasEnded(campaign.state())) html += Fact("Priority", absl::StrCat(campaign.priority()));
  if (!is_done) html += Fact("Solutions so far", Grouped(campaign.count()), "wide");
  absl::StrAppend(&html, Fact("Verifying", absl::StrCat(checks.percent(), "%")),
                  Fact("Checks passed", Grouped(absl::StrCat(checks.confirmed()))),
                  Fact("Checks open", absl::StrCat(checks.open())),
                  Fact("Disagreements", absl::StrCat(checks.disagreements())), "</dl>");
  const auto history = fleet.histories.find(campaign.id());
  if (history != fleet.histories.end()) html += Chart(history->second.points());
  return html + ReportPart(campaign, fleet) + "</section>\n";
}

std::string WorkerCard(std::vector<v1::Worker> workers) {
  if (workers.empty())
    return Element("p", "None. Attach one with nqueens work.", Class("card soft"));
  std::ranges::sort(workers, {}, [](const v1::Worker& worker) {
    return std::tuple(worker.quarantine().empty(), worker.identity().name(),
                      worker.identity().device());
  });
  std::vector<std::vector<std::string>> rows = {{"Worker", "Machine", "Device", "Work", "Kernel",
                                                 "Rate", "Lane use", "Checks passed",
                                                 "Last heard"}};
  std::vector<std::string> classes;
  for (const v1::Worker& worker : workers) {
    if (!worker.quarantine().empty()) classes.emplace_back("quarantined");
    rows.push_back({worker.identity().name(), MachineOf(worker), worker.identity().device(),
                    Occupation(worker), worker.kernel().empty() ? "–" : worker.kernel(),
                    worker.rate() > 0 ? FormatRate(worker.rate()) : "–",
                    worker.lane_use() > 0 ? FormatPercent(worker.lane_use()) : "–",
                    absl::StrCat(worker.confirmed()),
                    worker.attached() ? FormatDuration(worker.silent_seconds()) + " ago" : "gone"});
  }
  return R"(<div class="card">)" + Table(rows, classes) + "</div>\n";
}

}  // namespace

std::string RenderPage(const FleetView& fleet) {
  std::string html = absl::StrCat(
      R"(<!doctype html><html lang="en"><head><meta charset="utf-8"><title>nqueens</title>)",
      R"(<meta name="viewport" content="width=device-width, initial-scale=1">)",
      R"(<meta http-equiv="refresh" content="10"><link rel="icon" href="data:,"><style>)",
      kPageStyle, "</style></head><body><header><h1>♛ nqueens</h1>",
      Element("span",
              absl::StrCat("Devices attached: ",
                           std::ranges::count_if(fleet.workers, &v1::Worker::attached)),
              Class("soft")),
      "</header><main>\n");
  for (const std::string& alert : Alerts(fleet.campaigns, fleet.workers)) {
    html += Element("div", alert, Class("card alert"));
  }
  std::string ended;
  size_t ended_count = 0;
  for (const v1::Campaign& campaign :
       WorkingFirst({fleet.campaigns.rbegin(), fleet.campaigns.rend()})) {
    if (!HasEnded(campaign.state())) {
      html += CampaignCard(campaign, fleet);
    } else if (++ended_count <= kMostEndedCampaigns) {
      ended += CampaignCard(campaign, fleet);
    }
  }
  if (fleet.campaigns.empty()) {
    html += Element("p", "No campaigns. Start one with nqueens submit N.", Class("card soft"));
  }
  return absl::StrCat(html, "<h2>Workers</h2>", WorkerCard(fleet.workers),
                      ended.empty() ? "" : "<h2>Ended</h2>", ended, "</main></body></html>\n");
}

}  // namespace nqueens
