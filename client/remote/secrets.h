// Reads certificates and tokens. No error repeats one.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "client/options/options.h"
#include "client/remote/address.h"
#include "server/rpc/access.h"

namespace nqueens {

class Connection;

absl::StatusOr<std::shared_ptr<const Connection>> Connect(const ServerOptions& options);

absl::StatusOr<Access> ReadAccess(const ServeOptions& options);

// Refuses an address beyond loopback, unless it is guarded or the operator insists.
absl::Status CheckExposure(const Address& address, const Access& access, bool is_insecure);

}  // namespace nqueens
