// Reads and checks the record of a count; docs/ledger.md defines the formats.
#pragma once

#include <functional>
#include <optional>

#include "absl/status/statusor.h"
#include "disk/input.h"
#include "kernels/answer.h"
#include "kernels/planner.h"
#include "ledger/portion.h"
#include "nqueens/v1/campaign_service.pb.h"

namespace nqueens {

// A ledger has the lowest version that can describe it: 2 for families, 3 for units, and 4 for
// white rows.
inline constexpr int kLatestLedgerVersion = 4;

// The greatest share of a count that is not whole.
inline constexpr double kNearlyAll = 0.999999;

// Some work, and the count that a file claims for it.
struct Claim {
  std::string name;
  Problem problem;
  std::shared_ptr<const Planner> planner;
  Spans work;
  Count count;
  std::string kernel;
  int64_t id = 0;  // Of the result, or the chunk.
  std::string worker;
  Subtotals subtotals;
  std::shared_ptr<const v1::Result> result;  // Null in a chunk file.

  // For the end of a message; empty if its machine is not known.
  std::string OnMachine() const {
    const std::string tag = result == nullptr ? "" : result->run().worker().machine();
    return tag.empty() ? "" : " (machine " + tag + ")";
  }

  // Whether it adds to the answer, and not to the symmetric solutions that only check it.
  bool IsMain() const {
    return result == nullptr || result->part() == 0 ||
           (problem.method != Method::kHalfTurn && problem.method != Method::kQuarterTurn);
  }
};

// What a file's claims add up to.
struct Totals {
  Problem problem;
  v1::Campaign campaign;  // As its header has it.
  int64_t claims = 0;
  Count sum;
  double coverage = 0;                 // Of the expected work.
  std::optional<Answer> answer;        // If they cover it all.
  Weight weight = 0;                   // Of all claims.
  std::optional<Subtotals> subtotals;  // If every claim has them.
  // Of the main results' work, counts and times, in any order. Two runs never have the same.
  size_t fingerprint = 0;
  // Not OK if the answer fails a check, or is not the one that the file states.
  absl::Status flaw;
  std::string note;  // Why the answer stands, though it differs from the published one.
  std::optional<Portion> shard;
  bool has_end = true;    // Only a shard's ledger may lack it.
  off_t sound_bytes = 0;  // Of one that does: those before a last line that a crash spoiled.
  // By part, in a ledger.
  std::vector<Count> sums;
  std::vector<Spans> covered;
  // The parts that a chunk file lacks for the symmetry check.
  std::vector<Problem> missing_parts;
};

using ClaimVisitor = std::function<void(const Claim&)>;

// Reads a ledger, or a chunk file for a board of size `n`, and shows each claim to `visit`. Errors
// name the file: InvalidArgument if it is malformed; DataLoss if it covers work twice, or lacks
// some.
absl::StatusOr<Totals> AddUpClaims(Input& input, const std::string& path, std::optional<int> n,
                                   const ClaimVisitor& visit);
absl::StatusOr<Totals> AddUpFile(const std::string& path, std::optional<int> n,
                                 const ClaimVisitor& visit);

// The same for what should be a shard's ledger. None if the file is seen to hold no more than a
// spoiled first line, as after a very early crash.
absl::StatusOr<std::optional<Totals>> AddUpShard(Input& input, const std::string& path,
                                                 const ClaimVisitor& visit);

}  // namespace nqueens
