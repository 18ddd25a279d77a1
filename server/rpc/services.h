#pragma once

#include <atomic>
#include <memory>
#include <vector>

#include "grpcpp/impl/codegen/service_type.h"
#include "server/coordinator.h"
#include "server/rpc/access.h"

namespace nqueens {

// The RPC handlers. Streams end soon after `closing` is set. All arguments must outlive them.
std::vector<std::unique_ptr<grpc::Service>> MakeServices(Coordinator& coordinator,
                                                         const Access& access,
                                                         const std::atomic<bool>& closing);

}  // namespace nqueens
