// Both libraries once had logs of their own, and now use Abseil's.
#include "proto/library_logs.h"

#include <cstdlib>

#include "google/protobuf/stubs/common.h"
#include "grpc/support/log.h"
#include "grpcpp/grpcpp.h"

#if __has_include("absl/log/globals.h")
#include "absl/log/globals.h"
#endif
#if GOOGLE_PROTOBUF_VERSION < 4022000
#include "google/protobuf/stubs/logging.h"
#endif

namespace nqueens {

void SilenceLibraries() {
  if (std::getenv("GRPC_VERBOSITY") != nullptr) return;
#if __has_include("absl/log/globals.h")
  absl::SetMinLogLevel(absl::LogSeverityAtLeast::kFatal);
#endif
#if !defined(GRPC_CPP_VERSION_MINOR) || (GRPC_CPP_VERSION_MAJOR == 1 && GRPC_CPP_VERSION_MINOR < 65)
  gpr_set_log_function([](gpr_log_func_args* /*message*/) {});
#endif
#if GOOGLE_PROTOBUF_VERSION < 4022000
  google::protobuf::SetLogHandler(nullptr);
#endif
}

}  // namespace nqueens
