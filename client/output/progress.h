#pragma once

#include <string>

#include "absl/status/status.h"
#include "client/options/options.h"
#include "kernels/base/clock.h"
#include "kernels/count.h"
#include "kernels/problem.h"
#include "nqueens/v1/campaign_service.pb.h"

namespace nqueens {

// A one-line bar on standard error, if that is a terminal. It is wiped at destruction.
class ProgressBar {
 public:
  // As JSON, it is a line for each update, on any standard error.
  explicit ProgressBar(bool as_json = false) : as_json_(as_json) {}
  ~ProgressBar();

  void Show(const v1::Campaign& campaign);

  // For work that has no campaign: earlier runs had done this share of it, in so long.
  void Resume(double share, double seconds);
  double elapsed_seconds() const { return seconds_before_ + SecondsSince(start_); }
  // Of the whole, when this run has done `share` of what was left.
  double ProgressAt(double share) const { return share_before_ + (1 - share_before_) * share; }
  // Call it as often as you like.
  void Show(const Problem& problem, Count count, double share);

 private:
  bool as_json_;
  absl::Time start_ = SteadyNow();
  absl::Time due_ = start_ + absl::Milliseconds(300);
  double share_before_ = 0;
  double seconds_before_ = 0;
  double share_ = 0;
  double rate_ = 0;
  double squared_gains_ = 0;
  bool is_drawn_ = false;
};

// Prints a line on standard error, in place of any bar.
void Tell(const std::string& line);

// Prints the count of a campaign that has ended, or returns why it has none.
absl::Status PrintOutcome(const v1::Campaign& campaign, const Options& options);
// The same without the count.
absl::Status CheckOutcome(const v1::Campaign& campaign);

}  // namespace nqueens
