#pragma once

#include <functional>
#include <memory>
#include <string>

#include "server/scheduler/scheduler.h"
#include "server/store/store.h"

namespace nqueens {

// Shows a database as a coordinator would, with no server. It reads a private copy, so the file
// stays as it is, and may be read-only or of an earlier release.
class DatabaseCopy {
 public:
  static absl::StatusOr<std::unique_ptr<DatabaseCopy>> Open(const std::string& path, Tagger tag_of);

  DatabaseCopy(std::unique_ptr<Store> store, WorkTable work, Tagger tag_of)
      : store_(std::move(store)),
        scheduler_(std::move(work), {.tag_of = std::move(tag_of)}, [] { return 0.0; }) {}

  absl::StatusOr<v1::Campaign> Get(CampaignId id) const { return scheduler_.Get(id); }
  absl::StatusOr<std::vector<v1::Campaign>> ListCampaigns() const { return campaigns_; }
  // Those that are quarantined.
  absl::StatusOr<std::vector<v1::Worker>> ListWorkers() const;
  absl::Status VisitResults(CampaignId id,
                            const std::function<absl::Status(const v1::Result&)>& visit) const;

 private:
  std::unique_ptr<Store> store_;
  Scheduler scheduler_;
  std::vector<v1::Campaign> campaigns_;
};

}  // namespace nqueens
