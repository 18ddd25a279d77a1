#pragma once

#include <memory>
#include <string>

#include "client/remote/campaign_client.h"
#include "server/rpc/access.h"

namespace nqueens {

// Serves the status page and /metrics, under the coordinator's own access rules, until destroyed. A
// browser gives a token in the link, or as its password.
class Site {
 public:
  static constexpr int kThreads = 10;

  static absl::StatusOr<std::unique_ptr<Site>> Bind(const ServeOptions& options,
                                                    const Access& access);
  virtual ~Site() = default;

  virtual std::string url() const = 0;
  virtual void Start(CampaignClient client, Access access) = 0;
};

}  // namespace nqueens
