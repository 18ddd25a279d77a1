#include <iostream>

#include "client/campaign_client.h"
#include "client/commands.h"
#include "client/views.h"
#include "kernels/status_macros.h"

namespace nqueens {

absl::Status RunQuarantine(const Options& options) {
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  ASSIGN_OR_RETURN(const std::vector<v1::Worker> workers,
                   client.SetQuarantine(options.worker_name, options.lift));
  if (options.json) std::cout << Json().List("workers", ToJson(workers)).ToString() << '\n';
  return absl::OkStatus();
}

}  // namespace nqueens
