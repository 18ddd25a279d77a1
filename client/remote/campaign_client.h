#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/options/options.h"
#include "nqueens/v1/campaign_service.pb.h"

namespace nqueens {

class Connection;

// Whether two campaigns with one id are the same. After a restore, ids are given out again.
bool AreOne(const v1::Campaign& first, const v1::Campaign& second);
// The error if they are not.
absl::Status Replaced(int64_t id);

// The campaign service, with errors that are worded for people.
class CampaignClient {
 public:
  static absl::StatusOr<CampaignClient> To(const ServerOptions& options);
  explicit CampaignClient(std::shared_ptr<const Connection> connection)
      : connection_(std::move(connection)) {}

  absl::StatusOr<v1::Campaign> Submit(const v1::SubmitCampaignRequest& request) const;
  absl::Status Import(const v1::ImportResultsRequest& request) const;
  absl::StatusOr<v1::Campaign> Get(int64_t id) const;
  absl::StatusOr<v1::Campaign> Pause(int64_t id) const;
  absl::StatusOr<v1::Campaign> Resume(int64_t id) const;
  absl::StatusOr<v1::Campaign> Cancel(int64_t id) const;
  absl::StatusOr<std::vector<v1::Campaign>> ListCampaigns() const;
  absl::StatusOr<std::vector<v1::Worker>> ListWorkers() const;
  absl::StatusOr<std::vector<v1::Worker>> SetQuarantine(const std::string& worker, bool lift) const;
  absl::Status CheckHealth() const;

  // These stream, and stop at the first error of their visitor.
  absl::Status VisitResults(int64_t id, const std::function<absl::Status(const v1::Result&)>& visit,
                            int64_t after = 0) const;
  absl::Status Backup(const std::function<absl::Status(const std::string&)>& write) const;

  // Shows each update to `visit`, until the campaign ends or `visit` returns false, and returns
  // the last one.
  using Visitor = std::function<bool(const v1::Campaign&)>;
  absl::StatusOr<v1::Campaign> Watch(int64_t id, double interval_seconds,
                                     const Visitor& visit) const;

  // The same, but once it has found the campaign it outlasts restarts of the coordinator, and
  // tells `say` of them. It follows no other that is given the id.
  absl::StatusOr<v1::Campaign> Follow(int64_t id, double interval_seconds, const Visitor& visit,
                                      const std::function<void(const std::string&)>& say) const;

 private:
  std::shared_ptr<const Connection> connection_;
};

}  // namespace nqueens
