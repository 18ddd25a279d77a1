#pragma once

#include <string>

#include "absl/status/status.h"
#include "absl/time/clock.h"
#include "kernels/count.h"
#include "kernels/problem.h"
#include "nqueens/v1/campaign_service.pb.h"

namespace nqueens {

// A one-line bar on standard error, if that is a terminal. It is wiped at destruction.
class ProgressBar {
 public:
  // As JSON, it is a line for each update, on any standard error.
  explicit ProgressBar(bool as_json = false) : as_json_(as_json) {}
  ~ProgressBar() { Wipe(); }

  void Show(const v1::Campaign& campaign);
  // For work that has no campaign. `share` is of what was left when this run began, after earlier
  // ones had done `share_before` of the whole.
  void Show(const Problem& problem, Count count, double share, double share_before = 0);
  // Prints a line above the bar, terminal or not.
  void Say(const std::string& line);

 private:
  void Wipe();

  bool as_json_;
  absl::Time start_ = absl::Now();
  double share_ = 0;
  double squared_gains_ = 0;
  bool is_drawn_ = false;
};

// Prints the count of a campaign that has ended, or returns why it has none.
absl::Status PrintOutcome(const v1::Campaign& campaign, bool as_json);
// The same without the count.
absl::Status CheckOutcome(const v1::Campaign& campaign);

}  // namespace nqueens
