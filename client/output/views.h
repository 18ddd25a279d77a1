// Campaigns and workers as the commands show them.
#pragma once

#include <string>
#include <vector>

#include "client/output/json.h"
#include "nqueens/v1/campaign_service.pb.h"
#include "proto/convert.h"

namespace nqueens {

Json ToJson(const v1::Checks& checks);
Json ToJson(const v1::Campaign& campaign);
Json ToJson(const v1::Worker& worker);

template <typename Message>
std::vector<Json> ToJson(const std::vector<Message>& messages) {
  std::vector<Json> objects;
  objects.reserve(messages.size());
  for (const Message& message : messages) objects.push_back(ToJson(message));
  return objects;
}

// From its progress and rate, and the sum and the squares of the sizes of the pieces that gave
// them.
void SetTimeLeft(v1::Campaign& campaign, double sum, double squares);

// A range while it is uncertain. The campaign has an ETA.
std::string TimeLeft(const v1::Campaign& campaign);

std::string Title(const v1::Campaign& campaign);
// Empty if its kind of count has none.
std::string CutOf(const v1::Campaign& campaign);
// Those that are worked on come first, then the other live ones by priority. Ties keep their order.
std::vector<v1::Campaign> WorkingFirst(std::vector<v1::Campaign> campaigns);
// "idle", "stalled", "quarantined", or the campaign that it works on.
std::string Occupation(const v1::Worker& worker);
// Its tag, and its host.
std::string MachineOf(const v1::Worker& worker);

// What an operator should read, one a line: failures, disputes and quarantines.
std::vector<std::string> Alerts(const std::vector<v1::Campaign>& campaigns,
                                const std::vector<v1::Worker>& workers);

// In a narrow `width`, they lose their least telling columns.
std::string CampaignTable(const std::vector<v1::Campaign>& campaigns, size_t width);
std::string WorkerTable(const std::vector<v1::Worker>& workers, size_t width);

}  // namespace nqueens
