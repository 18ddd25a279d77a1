// The audit of one file: its sums, a recount of a sample, and a guess at its total.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kernels/search/monte_carlo.h"
#include "ledger/sample.h"

namespace nqueens {

struct AuditOptions {
  std::optional<int> n;  // Of a chunk file.
  int64_t sample = 3;
  // The most that a piece may take on one core. If none is given and all are heavy, it takes the
  // lightest.
  std::optional<double> sample_seconds;
  uint64_t seed = 0;
};

class Audit {
 public:
  static absl::StatusOr<Audit> Read(const std::string& path, const AuditOptions& options);

  // OK only if all holds, and some of the count itself was counted again, unless the sample is 0.
  absl::Status Check(const Recounter& recounter);

  // The solutions by their number of white queens.
  absl::StatusOr<std::map<int, Count>> ByColor() const;

  const CountInFile& file() const { return file_; }
  const ClaimSample& sample() const { return sample_; }
  const std::vector<Piece>& recounted() const { return recounted_; }
  double recounted_share() const;
  // If its total was compared with one.
  const std::optional<search::Guess>& guess() const { return guess_; }

 private:
  explicit Audit(const AuditOptions& options);

  double SampleSeconds() const;
  absl::Status CheckRecord(const Recounter& recounter);
  absl::Status CheckByGuess();
  absl::Status CheckSample(const Recounter& recounter);

  AuditOptions options_;
  ClaimSample sample_;
  CountInFile file_;
  std::vector<Piece> recounted_;
  std::optional<search::Guess> guess_;
};

}  // namespace nqueens
