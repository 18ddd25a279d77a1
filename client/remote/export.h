#pragma once

#include "client/remote/campaign_client.h"
#include "kernels/base/status_macros.h"
#include "ledger/writer.h"

namespace nqueens {

// Writes a campaign's ledger. `source` is a CampaignClient or a DatabaseCopy.
template <typename Source>
absl::Status Export(const Source& source, int64_t id, const LedgerWriter::Sink& out) {
  ASSIGN_OR_RETURN(const v1::Campaign campaign, source.Get(id));
  LedgerWriter ledger(out, campaign);
  RETURN_IF_ERROR(
      source.VisitResults(id, [&](const v1::Result& result) { return ledger.Add(result); }));
  ASSIGN_OR_RETURN(const v1::Campaign after, source.Get(id));
  if (!AreOne(campaign, after)) return Replaced(id);
  if (after.checks().taken_back() != campaign.checks().taken_back()) {
    return absl::AbortedError("results were taken back meanwhile; export the campaign again");
  }
  return ledger.End();
}

}  // namespace nqueens
