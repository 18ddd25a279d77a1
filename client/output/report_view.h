// A report, as the command line and the status page show it.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "client/output/json.h"
#include "ledger/report.h"
#include "nqueens/v1/campaign_service.pb.h"

namespace nqueens {

// Names and values. `checks` has the count's disputes.
std::vector<std::pair<std::string, std::string>> FactsOf(const Report& report,
                                                         const v1::Checks& checks);
// The first row is the heading.
std::vector<std::vector<std::string>> TableOf(const Report& report);
Json ToJson(const Report& report, const v1::Checks& checks);

}  // namespace nqueens
