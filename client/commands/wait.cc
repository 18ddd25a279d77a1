#include "client/commands/commands.h"
#include "client/output/progress.h"
#include "client/remote/campaign_client.h"
#include "kernels/base/status_macros.h"

namespace nqueens {
namespace {

absl::StatusOr<v1::Campaign> AwaitEnd(const CampaignClient& client, const Options& options) {
  ProgressBar bar(options.progress_as_json);
  return client.Follow(
      options.campaign.value(), 0.5,
      [&](const v1::Campaign& campaign) {
        bar.Show(campaign);
        return true;
      },
      Tell);
}

}  // namespace

absl::Status RunWait(const Options& options) {
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  ASSIGN_OR_RETURN(const v1::Campaign campaign, AwaitEnd(client, options));
  return PrintOutcome(campaign, options);
}

}  // namespace nqueens
