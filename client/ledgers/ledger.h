// Reads and checks the record of a count; docs/trust.md defines the formats.
#pragma once

#include <functional>
#include <istream>
#include <optional>

#include "absl/status/statusor.h"
#include "client/options/numbers.h"
#include "kernels/answer.h"
#include "kernels/planner.h"
#include "nqueens/v1/campaign_service.pb.h"

namespace nqueens {

// A ledger has the lowest version that can describe it: 2 for families, and 3 for units.
inline constexpr int kLatestLedgerVersion = 3;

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
};

// What a file's claims add up to.
struct Totals {
  Problem problem;
  int64_t claims = 0;
  Count sum;
  double coverage = 0;                 // Of the expected work.
  std::optional<Answer> answer;        // If they cover it all.
  Weight weight = 0;                   // Of all claims.
  std::optional<Subtotals> subtotals;  // If every claim has them.
  // Not OK if the answer fails a check, or is not the one that the file states.
  absl::Status flaw;
  std::string note;  // Why the answer stands, though it differs from the published one.
  std::optional<Portion> shard;
  bool has_end = true;  // Only a shard's ledger may lack it.
  // By part, in a ledger.
  std::vector<Count> sums;
  std::vector<Spans> covered;
  // The parts that a chunk file lacks for the symmetry check.
  std::vector<Problem> missing_parts;
};

// Reads a ledger, or a chunk file for a board of size `n`, and shows each claim to `visit`.
// InvalidArgument if it is malformed; DataLoss if it covers work twice, or lacks some.
absl::StatusOr<Totals> AddUpClaims(std::istream& in, std::optional<int> n,
                                   const std::function<void(const Claim&)>& visit);
// The same, with errors that name the file.
absl::StatusOr<Totals> AddUpFile(const std::string& path, std::optional<int> n,
                                 const std::function<void(const Claim&)>& visit);

}  // namespace nqueens
