#include "client/remote/export.h"

#include <iostream>

#include "client/commands/commands.h"
#include "client/machine.h"
#include "server/database_copy.h"

namespace nqueens {

absl::Status RunExport(const Options& options) {
  const auto print = [](const std::string& line) {
    return std::cout << line ? absl::OkStatus() : absl::DataLossError("cannot write the ledger");
  };
  if (!options.database.empty()) {
    ASSIGN_OR_RETURN(const auto copy, DatabaseCopy::Open(options.database, TagOf));
    return Export(*copy, options.campaign.value(), print);
  }
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  return Export(client, options.campaign.value(), print);
}

}  // namespace nqueens
