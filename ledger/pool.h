// Any ledgers, of any runs, as one stock of results.
//
// A result cannot be divided, so where two overlap, one is set aside. The choice depends only on
// what the ledgers hold, not on their names or order. And once the work that it leaves has been
// counted, the pool with those new ledgers has a whole count.
#pragma once

#include <deque>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "kernels/runtime/local_run.h"
#include "ledger/ledger.h"
#include "ledger/result_spool.h"

namespace nqueens {

// Results of one problem that have no work in common.
struct Selection {
  Problem problem;
  std::vector<LocalPart> parts;  // Their `work` is what the results cover.
  std::vector<Count> sums;
  int64_t results = 0;
  double share = 0;  // Of the expected work; 1 only if it is whole.

  // What else the ledgers have.
  int64_t overlapping = 0;
  double overlapping_share = 0;
  int64_t left_out = 0;  // As was asked.
  v1::Checks checks;     // Their disputes. A result whose dispute is open is left out too.

  std::vector<bool> is_taken;  // For each result of the pool.

  bool is_whole() const { return share == 1; }
};

// How far the ledgers of one dealing have come.
struct Dealing {
  int64_t shards = 0;
  std::set<int64_t> begun;
  std::set<int64_t> finished;
};

class Pool {
 public:
  // It leaves out the results and checks of the machines with these tags or names. Many results
  // wait in a file beside `scratch`, or else in the scratch folder.
  explicit Pool(std::vector<std::string> without, const std::string& scratch = "");

  // InvalidArgument if a name of `without` is in none of them. Owner files are passed over, since
  // all of a folder may be named.
  absl::Status AddAll(const std::vector<std::string>& paths);
  // All results of this one will be taken.
  absl::Status AddOwn(const std::string& path) { return Add(path, true); }

  // Of the ledgers that have begun.
  std::vector<std::string> paths() const;
  const std::vector<Problem>& problems() const { return problems_; }
  // InvalidArgument if there are several; FailedPrecondition if there is none.
  absl::StatusOr<Problem> OnlyProblem() const;

  // DataLoss if the same work has two different counts.
  absl::StatusOr<Selection> Select(const Problem& problem);
  absl::Status ForEach(const Selection& selection,
                       absl::FunctionRef<absl::Status(v1::Result&)> visit);

  // The one whose missing shards would be counted next.
  Dealing MainDealing() const;

 private:
  // Some work with its count, as two hashes, and who says so.
  struct Word {
    uint64_t work;
    uint32_t count;
    uint32_t source;

    auto operator<=>(const Word& other) const = default;  // NOLINT(modernize-use-nullptr)
  };

  struct Source {
    std::string path;
    size_t problem = 0;
    std::optional<Portion> shard;
    bool has_end = false;
    bool is_own = false;
    ResultSpool::Stretch stretch;
    size_t first_result = 0;
    Weight weight = 0;
    int64_t left_out = 0;
    v1::Checks checks;
    std::string campaign_uid;
    uint64_t first_digest = 0;  // These two tell it from others, and the first lasts as it grows.
    uint64_t digest = 0;
    std::vector<Word> words;  // Of all its work in each part.
  };

  // Sources that are meant not to overlap, in the order in which they are taken.
  using Group = std::vector<const Source*>;

  static Word WordOf(int part, const v1::Batch& work, const std::string& count, size_t source);

  absl::Status Add(const std::string& path, bool is_own);
  bool IsLeftOut(const v1::Run& run);
  std::vector<Group> GroupsOf(const Problem& problem) const;
  absl::StatusOr<Selection> Take(const Problem& problem, const std::vector<Group>& groups,
                                 size_t first);
  absl::Status RefuseDisagreement(const std::vector<Group>& groups, std::deque<Word> words);
  std::string Describe(const Word& word);

  std::map<std::string, bool> without_;  // Whether each was found.
  ResultSpool spool_;
  std::vector<Problem> problems_;
  std::vector<Source> sources_;
  size_t results_ = 0;
};

}  // namespace nqueens
