#include "client/ledgers/writer.h"

#include "client/ledgers/line_text.h"
#include "kernels/answer.h"
#include "kernels/base/status_macros.h"
#include "nqueens/v1/ledger.pb.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

// So that a release reads every ledger whose problem it knows, and refuses the others.
int OldestVersionFor(const Problem& problem) {
  if (problem.white_rows) return 4;
  if (HasUnits(problem.cut) || problem.method == Method::kCompletion || IsConstrainedColor(problem))
    return 3;
  return CountsFamilies(problem) ? 2 : 1;
}

}  // namespace

absl::Status LedgerWriter::Begin() {
  if (std::exchange(has_begun_, true)) return absl::OkStatus();
  v1::LedgerLine line;
  v1::LedgerHeader& header = *line.mutable_ledger();
  *header.mutable_campaign() = campaign_;
  ASSIGN_OR_RETURN(const Problem problem, FromMessage(campaign_.problem()));
  header.set_version(OldestVersionFor(problem));
  for (const Problem& part : PartsOf(problem)) *header.add_parts() = ToMessage(part);
  if (shard_) {
    header.mutable_shard()->set_index(shard_->index);
    header.mutable_shard()->set_shards(shard_->parts);
  }
  return out_(LineText(line) + '\n');
}

absl::Status LedgerWriter::Add(const v1::Result& result) {
  RETURN_IF_ERROR(Begin());
  v1::LedgerLine line;
  *line.mutable_result() = result;
  ++results_;
  return out_(LineText(line) + '\n');
}

absl::Status LedgerWriter::End() {
  RETURN_IF_ERROR(Begin());
  v1::LedgerLine line;
  line.mutable_end()->set_results(results_);
  return out_(LineText(line) + '\n');
}

}  // namespace nqueens
