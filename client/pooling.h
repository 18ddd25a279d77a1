// What the commands that pool ledgers share.
#pragma once

#include "client/options/options.h"
#include "ledger/pool.h"

namespace nqueens {

// Reads the ledgers of --from, but for that of --ledger. Returns the problem in their cut, or as it
// was asked if none has begun. InvalidArgument if they are of another count than the flags allow.
absl::StatusOr<Problem> ReadFrom(const Options& options, const Problem& asked, Pool& pool);

// The problem of a new shard, in the cut of the other shards that lie beside its ledger. Those may
// be from a release that had another default. InvalidArgument if they have several.
absl::StatusOr<Problem> LikeOtherShards(const Options& options, const Problem& asked);

// Says on standard error what was set aside, if anything.
void TellOfSetAside(const Selection& selection);

// What stands for the sum of an unfinished count, so that nobody takes it for an answer.
std::string PartialSum(Count sum, double share);

}  // namespace nqueens
