// The results of a count with no coordinator, as its ledger has them.
#pragma once

#include <string>
#include <vector>

#include "kernels/runtime/local_run.h"
#include "ledger/shard_file.h"

namespace nqueens {

// `name` is what the user calls this machine, if anything.
v1::Result ResultOf(const LocalResult& local, const std::string& name);

// DataLoss if two counts of one of them differ.
absl::Status RefuseDisputes(const std::vector<v1::Result>& results);

// Counts the file's unchecked results again, in a random order, until `share` of its work is
// confirmed, and notes that in the file. DataLoss if one differs, and then the file is unfinished.
absl::Status CheckStoredResults(ShardFile& file, const std::vector<LocalPart>& parts, double share,
                                std::vector<Device> devices, const std::string& name);

}  // namespace nqueens
