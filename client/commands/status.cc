#include <sys/ioctl.h>
#include <unistd.h>

#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "client/commands/commands.h"
#include "client/machine.h"
#include "client/output/format.h"
#include "client/output/views.h"
#include "client/remote/campaign_client.h"
#include "kernels/base/status_macros.h"
#include "server/database_copy.h"

namespace nqueens {
namespace {

constexpr double kWatchSeconds = 1;

// Draws over the last frame, so that nothing flickers, and cuts what would scroll it away.
void Redraw(const std::string& frame, size_t height) {
  std::vector<std::string> lines = absl::StrSplit(absl::StripSuffix(frame, "\n"), '\n');
  if (height > 2 && lines.size() >= height) {
    lines[height - 2] = absl::StrCat("... and ", lines.size() - height + 2, " more");
    lines.resize(height - 1);
  }
  std::string text = "\033[H";
  for (const std::string& line : lines) text += line + "\033[K\n";
  std::cout << text << "\033[J" << std::flush;
}

void Print(const Options& options, const Json& json, const std::vector<v1::Campaign>& campaigns,
           const std::vector<v1::Worker>& workers) {
  if (options.json) {
    std::cout << OneLine(json) << std::endl;
    return;
  }
  winsize window = {};
  const bool is_terminal = ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0;
  const size_t width = window.ws_col > 0 ? window.ws_col - 1 : SIZE_MAX;
  std::string frame = CampaignTable(campaigns, width);
  for (const std::string& alert : Alerts(campaigns, workers)) frame += Printable(alert) + "\n";
  if (!options.campaign || !workers.empty()) frame += "\n" + WorkerTable(workers, width);
  if (!options.watch) {
    std::cout << frame;
    return;
  }
  frame = absl::FormatTime("%Y-%m-%dT%H:%M:%SZ\n", absl::Now(), absl::UTCTimeZone()) + frame;
  if (is_terminal) return Redraw(frame, window.ws_row);
  std::cout << frame << std::endl;
}

// `client` is a CampaignClient or a DatabaseCopy.
template <typename Client>
absl::Status ShowOne(const Options& options, const Client& client, const v1::Campaign& campaign) {
  ASSIGN_OR_RETURN(std::vector<v1::Worker> workers, client.ListWorkers());
  std::erase_if(workers, [&](const v1::Worker& each) {
    return each.campaign_id() != campaign.id() && each.quarantine().empty();
  });
  Json json = ToJson(campaign);
  json["workers"] = ToJson(workers);
  Print(options, json, {campaign}, workers);
  return absl::OkStatus();
}

template <typename Client>
absl::Status Show(const Options& options, const Client& client) {
  if (options.campaign) {
    ASSIGN_OR_RETURN(const v1::Campaign campaign, client.Get(*options.campaign));
    return ShowOne(options, client, campaign);
  }
  ASSIGN_OR_RETURN(const std::vector<v1::Campaign> campaigns, client.ListCampaigns());
  ASSIGN_OR_RETURN(const std::vector<v1::Worker> workers, client.ListWorkers());
  Print(options, {{"campaigns", ToJson(campaigns)}, {"workers", ToJson(workers)}}, campaigns,
        workers);
  return absl::OkStatus();
}

absl::Status WatchAll(const Options& options, const CampaignClient& client) {
  RETURN_IF_ERROR(Show(options, client));
  for (bool was_shown = true; std::cout.good();) {
    absl::SleepFor(absl::Seconds(kWatchSeconds));
    const absl::Status shown = Show(options, client);
    if (std::exchange(was_shown, shown.ok()) && !shown.ok()) {
      std::cerr << "Lost the coordinator at " << options.server.address << "; waiting for it.\n";
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status RunStatus(const Options& options) {
  if (!options.database.empty()) {
    ASSIGN_OR_RETURN(const auto copy, DatabaseCopy::Open(options.database, TagOf));
    return Show(options, *copy);
  }
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  if (!options.watch) return Show(options, client);
  if (!options.campaign) return WatchAll(options, client);
  return client
      .Follow(
          *options.campaign, kWatchSeconds,
          [&](const v1::Campaign& campaign) {
            ShowOne(options, client, campaign).IgnoreError();  // The stream will say so too.
            return std::cout.good();
          },
          [](const std::string& line) { std::cerr << line << '\n'; })
      .status();
}

}  // namespace nqueens
