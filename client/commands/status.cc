#include <unistd.h>

#include <iostream>

#include "absl/time/clock.h"
#include "client/campaign_client.h"
#include "client/commands.h"
#include "client/views.h"
#include "kernels/status_macros.h"

namespace nqueens {
namespace {

constexpr double kWatchSeconds = 1;

void Print(const Options& options, const Json& json, const std::vector<v1::Campaign>& campaigns,
           const std::vector<v1::Worker>& workers) {
  if (options.json) {
    std::cout << json.ToString() << std::endl;
    return;
  }
  const bool redraws = options.watch && isatty(STDOUT_FILENO) != 0;
  if (redraws) std::cout << "\033[H\033[J";
  std::cout << CampaignTable(campaigns);
  if (!options.campaign || !workers.empty()) std::cout << '\n' << WorkerTable(workers);
  std::cout << (options.watch && !redraws ? "\n" : "") << std::flush;
}

absl::Status ShowOne(const Options& options, const CampaignClient& client,
                     const v1::Campaign& campaign) {
  ASSIGN_OR_RETURN(std::vector<v1::Worker> workers, client.ListWorkers());
  std::erase_if(workers,
                [&](const v1::Worker& each) { return each.campaign_id() != campaign.id(); });
  Print(options, ToJson(campaign).List("workers", ToJson(workers)), {campaign}, workers);
  return absl::OkStatus();
}

absl::Status ShowAll(const Options& options, const CampaignClient& client) {
  ASSIGN_OR_RETURN(const std::vector<v1::Campaign> campaigns, client.ListCampaigns());
  ASSIGN_OR_RETURN(const std::vector<v1::Worker> workers, client.ListWorkers());
  Print(options, Json().List("campaigns", ToJson(campaigns)).List("workers", ToJson(workers)),
        campaigns, workers);
  return absl::OkStatus();
}

absl::Status WatchAll(const Options& options, const CampaignClient& client) {
  RETURN_IF_ERROR(ShowAll(options, client));
  for (bool was_shown = true; std::cout.good();) {
    absl::SleepFor(absl::Seconds(kWatchSeconds));
    const absl::Status shown = ShowAll(options, client);
    if (std::exchange(was_shown, shown.ok()) && !shown.ok()) {
      std::cerr << "Lost the coordinator at " << options.server.address << "; waiting for it.\n";
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status RunStatus(const Options& options) {
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  if (!options.campaign)
    return options.watch ? WatchAll(options, client) : ShowAll(options, client);
  if (!options.watch) {
    ASSIGN_OR_RETURN(const v1::Campaign campaign, client.Get(*options.campaign));
    return ShowOne(options, client, campaign);
  }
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
