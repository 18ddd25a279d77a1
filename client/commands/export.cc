#include <iostream>

#include "client/commands/commands.h"
#include "client/remote/campaign_client.h"
#include "kernels/base/status_macros.h"
#include "ledger/writer.h"

namespace nqueens {

absl::Status RunExport(const Options& options) {
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  ASSIGN_OR_RETURN(const v1::Campaign campaign, client.Get(options.campaign.value()));
  const auto print = [](const std::string& line) {
    return std::cout << line ? absl::OkStatus() : absl::DataLossError("cannot write the ledger");
  };
  LedgerWriter ledger(print, campaign);
  RETURN_IF_ERROR(client.VisitResults(
      campaign.id(), [&](const v1::Result& result) { return ledger.Add(result); }));
  ASSIGN_OR_RETURN(const v1::Campaign after, client.Get(campaign.id()));
  if (!AreOne(campaign, after)) return Replaced(campaign.id());
  if (after.checks().taken_back() != campaign.checks().taken_back()) {
    return absl::AbortedError("results were taken back meanwhile; export the campaign again");
  }
  return ledger.End();
}

}  // namespace nqueens
