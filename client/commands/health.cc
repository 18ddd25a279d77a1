#include <iostream>

#include "client/commands/commands.h"
#include "client/remote/campaign_client.h"
#include "kernels/base/status_macros.h"

namespace nqueens {

absl::Status RunHealth(const Options& options) {
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  RETURN_IF_ERROR(client.CheckHealth());
  std::cout << "serving\n";
  return absl::OkStatus();
}

}  // namespace nqueens
