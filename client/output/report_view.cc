#include "client/output/report_view.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/output/format.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

std::string OrUnknown(const std::string& text) { return text.empty() ? "unknown" : text; }
Json TextOrNull(const std::string& text) { return OrNull(!text.empty(), text); }

double ShareOf(const Report& report, Weight weight) {
  return report.total.weight > 0 ? weight / report.total.weight : 0;
}

std::string PercentOf(const Report& report, Weight weight) {
  return absl::StrFormat("%.3g%%", 100 * ShareOf(report, weight));
}

std::string HoursOf(const Report::Effort& effort, double seconds) {
  if (!effort.is_timed()) return "unknown";
  return FormatHours(seconds) +
         (effort.untimed > 0 ? absl::StrCat(", and unknown for ", effort.untimed, " results") : "");
}

Json HoursJson(const Report::Effort& effort) {
  return {{"results", effort.results},
          {"checks", effort.checks},
          {"core_hours", OrNull(effort.is_timed(), effort.cpu_seconds / 3600)},
          {"card_hours", OrNull(effort.is_timed(), effort.card_seconds / 3600)},
          {"untimed", effort.untimed}};
}

}  // namespace

std::vector<std::pair<std::string, std::string>> FactsOf(const Report& report,
                                                         const v1::Checks& checks) {
  return {{"Began", OrUnknown(DateText(report.began_at))},
          {"Last result", OrUnknown(DateText(report.ended_at))},
          {"Core-hours", HoursOf(report.total, report.total.cpu_seconds)},
          {"Card-hours", HoursOf(report.total, report.total.card_seconds)},
          {"Results", absl::StrCat(report.total.results)},
          {"Counted again",
           absl::StrCat(PercentOf(report, report.confirmed_elsewhere), " by another machine, ",
                        PercentOf(report, report.confirmed_at_home), " by the same one")},
          {"Disputes", absl::StrCat(checks.disagreements(), " in all, ", checks.disputed(),
                                    " open; ", checks.taken_back(), " results taken back")}};
}

std::vector<std::vector<std::string>> TableOf(const Report& report) {
  std::vector<std::vector<std::string>> rows = {{"Machine", "Name", "Processor", "Build", "Kernel",
                                                 "Results", "Share", "Checks", "Core-hours",
                                                 "Card-hours"}};
  for (const auto& [counter, effort] : report.efforts) {
    rows.push_back({OrUnknown(counter.machine), counter.name.empty() ? "-" : counter.name,
                    OrUnknown(counter.model), OrUnknown(counter.build), OrUnknown(counter.kernel),
                    absl::StrCat(effort.results), PercentOf(report, effort.weight),
                    absl::StrCat(effort.checks), HoursOf(effort, effort.cpu_seconds),
                    HoursOf(effort, effort.card_seconds)});
  }
  return rows;
}

Json ToJson(const Report& report, const v1::Checks& checks) {
  Json json = {{"began", TextOrNull(DateText(report.began_at))},
               {"ended", TextOrNull(DateText(report.ended_at))}};
  json.update(HoursJson(report.total));
  json.update({{"recounted_by_another_machine", ShareOf(report, report.confirmed_elsewhere)},
               {"recounted_by_the_same_machine", ShareOf(report, report.confirmed_at_home)},
               {"disputes", checks.disagreements()},
               {"open_disputes", checks.disputed()},
               {"taken_back", checks.taken_back()},
               {"machines", Json::array()}});
  for (const auto& [counter, effort] : report.efforts) {
    Json row = {
        {"machine", TextOrNull(counter.machine)}, {"name", TextOrNull(counter.name)},
        {"processor", TextOrNull(counter.model)}, {"build", TextOrNull(counter.build)},
        {"kernel", TextOrNull(counter.kernel)},   {"share", ShareOf(report, effort.weight)}};
    row.update(HoursJson(effort));
    json["machines"].push_back(row);
  }
  return json;
}

}  // namespace nqueens
