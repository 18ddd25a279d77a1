// count --db: a coordinator and a worker in one process, with no port.
#pragma once

#include <memory>
#include <vector>

#include "client/options/options.h"
#include "client/remote/campaign_client.h"
#include "kernels/device.h"
#include "server/coordinator.h"
#include "server/rpc/rpc_server.h"

namespace nqueens {

class CampaignCounter {
 public:
  static absl::StatusOr<std::unique_ptr<CampaignCounter>> Open(const Options& options,
                                                               std::vector<Device> devices);

  // Goes on with the database's campaign for the problem, if it has one. Returns the campaign once
  // it has ended.
  absl::StatusOr<v1::Campaign> Run(const Problem& asked);

 private:
  CampaignCounter(const Options& options, std::vector<Device> devices,
                  std::unique_ptr<Coordinator> coordinator, std::unique_ptr<RpcServer> server);

  absl::StatusOr<v1::Campaign> FindOrSubmit(const Problem& problem);
  absl::StatusOr<v1::Campaign> Work(int64_t id, std::vector<Device> devices);

  const Options& options_;
  std::vector<Device> devices_;
  std::unique_ptr<Coordinator> coordinator_;
  std::unique_ptr<RpcServer> server_;
  std::shared_ptr<const Connection> connection_;
  CampaignClient client_;
};

}  // namespace nqueens
