// The shards of one count, as their ledgers come.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "kernels/runtime/coverage.h"
#include "ledger/ledger.h"
#include "ledger/result_spool.h"

namespace nqueens {

class ShardSet {
 public:
  // What some ledgers have done so far.
  struct Effort {
    double share = 0;  // Of the whole count's expected work.
    Count count;
    double seconds = 0;
    double squared_seconds = 0;  // Result by result.
  };

  struct Standing {
    int64_t shards = 0;
    int64_t begun = 0;  // With those that are finished.
    int64_t finished = 0;
    Effort effort;
  };

  // With a spool, it can write their results too.
  explicit ShardSet(ResultSpool* spool) : spool_(spool) {}

  // A shard may come again. Of its ledgers, the one that got furthest counts.
  absl::Status Add(const std::string& path);

  // FailedPrecondition, naming them, if shards are missing or unfinished.
  absl::StatusOr<v1::Campaign> Conclusion() const;
  // FailedPrecondition if no shard has begun.
  absl::StatusOr<Standing> SoFar() const;

  // Whether all its work is there, so that a ledger is worth writing even if the count is wrong.
  bool is_complete() const { return std::ssize(finished_) == shards_; }

  absl::Status Write(const v1::Campaign& campaign, NewFile& file) const;

  const Problem& problem() const { return problem_; }

 private:
  struct Finished {
    std::string path;
    std::vector<Count> sums;
    ResultSpool::Stretch results;
  };

  absl::Status CheckBelongs(const std::string& path, const Totals& totals);
  absl::Status AddFinished(const Totals& totals, const Finished& shard);
  std::string MissingArrays() const;
  std::string Missing(int64_t offset, int64_t limit) const;

  ResultSpool* spool_;
  std::string first_;
  Problem problem_;
  int64_t shards_ = -1;
  std::map<int64_t, Effort> efforts_;
  std::map<int64_t, Finished> finished_;
  std::vector<Count> sums_;
  std::vector<Coverage> coverage_;
};

}  // namespace nqueens
