// Reads and checks the record of a count; docs/reference/ledger.md defines the formats.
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

inline constexpr int kLedgerVersion = 5;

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
  int64_t id = 0;  // Of the result; or the chunk, or the row set.
  Subtotals subtotals;
  bool is_disputed = false;
  std::shared_ptr<const v1::Result> result;  // Null in another program's file.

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
  int64_t disputed = 0;  // Claims whose counts differ, with no verdict yet.
  std::string note;      // Why the answer stands, though it differs from the published one.
  std::optional<Portion> shard;
  bool has_end = true;    // Only a shard's ledger may lack it.
  off_t sound_bytes = 0;  // Of one that does: those before a last line that a crash spoiled.
  // By part, in a ledger.
  std::vector<Count> sums;
  std::vector<Spans> covered;
  // The parts that another program's file lacks for the symmetry check.
  std::vector<Problem> missing_parts;
};

struct CountInFile {
  std::string path;
  Totals totals;
};

using ClaimVisitor = std::function<void(const Claim&)>;

// What a reader is told beside the file.
struct Reading {
  std::optional<int> n = std::nullopt;  // A chunk file needs it.
  // Row sets come by the million, and are slow to weigh. So only some are shown, at random; or only
  // the one with this id.
  size_t shown = 0;
  uint64_t seed = 0;
  std::optional<int64_t> id = std::nullopt;
};

// Reads a ledger, a chunk file or a file of row sets, and shows each claim to `visit`. Errors name
// the file: InvalidArgument if it is malformed; DataLoss if it is damaged, covers work twice, or
// lacks some.
absl::StatusOr<Totals> AddUpClaims(Input& input, const std::string& path, const Reading& reading,
                                   const ClaimVisitor& visit);
absl::StatusOr<Totals> AddUpFile(const std::string& path, const Reading& reading,
                                 const ClaimVisitor& visit);

// Only what the first line of a ledger says.
absl::StatusOr<Totals> HeaderOf(const std::string& path);

// Adds up what should be a ledger. None if the file is seen to hold no more than a
// spoiled first line, as after a very early crash.
absl::StatusOr<std::optional<Totals>> AddUpShard(Input& input, const std::string& path,
                                                 const ClaimVisitor& visit);

}  // namespace nqueens
