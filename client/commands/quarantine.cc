#include <iostream>

#include "client/commands/commands.h"
#include "client/output/views.h"
#include "client/remote/campaign_client.h"
#include "kernels/base/status_macros.h"
#include "server/limits.h"

namespace nqueens {

absl::Status RunQuarantine(const Options& options) {
  RETURN_IF_ERROR(CheckText("WORKER", options.worker_name, kMaxNameBytes));
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  ASSIGN_OR_RETURN(const std::vector<v1::Worker> workers,
                   client.SetQuarantine(options.worker_name, options.lift));
  if (options.json) std::cout << OneLine({{"workers", ToJson(workers)}}) << '\n';
  return absl::OkStatus();
}

}  // namespace nqueens
