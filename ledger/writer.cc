#include "ledger/writer.h"

#include "google/protobuf/util/json_util.h"
#include "kernels/answer.h"
#include "kernels/base/status_macros.h"
#include "ledger/checksum.h"
#include "ledger/ledger.h"
#include "nqueens/v1/ledger.pb.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

absl::StatusOr<std::string> TextOf(const v1::LedgerLine& line) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
#if GOOGLE_PROTOBUF_VERSION >= 5026000
  options.always_print_fields_with_no_presence = true;
#else
  options.always_print_primitive_fields = true;
#endif
  std::string text;
  if (MessageToJsonString(line, &text, options).ok()) return WithChecksum(text) + '\n';
  return absl::InternalError("a line of the ledger cannot be printed");
}

}  // namespace

absl::Status LedgerWriter::Write(const v1::LedgerLine& line) {
  ASSIGN_OR_RETURN(const std::string text, TextOf(line));
  return out_(text);
}

absl::Status LedgerWriter::Begin() {
  if (std::exchange(has_begun_, true)) return absl::OkStatus();
  v1::LedgerLine line;
  v1::LedgerHeader& header = *line.mutable_ledger();
  *header.mutable_campaign() = campaign_;
  ASSIGN_OR_RETURN(const Problem problem, FromMessage(campaign_.problem()));
  header.set_version(kLedgerVersion);
  for (const Problem& part : PartsOf(problem)) *header.add_parts() = ToMessage(part);
  if (shard_) *header.mutable_shard() = ToMessage(*shard_);
  return Write(line);
}

absl::Status LedgerWriter::Add(const v1::Result& result) {
  RETURN_IF_ERROR(Begin());
  v1::LedgerLine line;
  *line.mutable_result() = result;
  ++results_;
  return Write(line);
}

absl::Status LedgerWriter::End() {
  RETURN_IF_ERROR(Begin());
  v1::LedgerLine line;
  line.mutable_end()->set_results(results_);
  return Write(line);
}

}  // namespace nqueens
