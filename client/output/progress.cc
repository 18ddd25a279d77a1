#include "client/output/progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/output/format.h"
#include "client/output/heat_map.h"
#include "client/output/views.h"
#include "kernels/base/clock.h"

namespace nqueens {
namespace {

constexpr const char* kWipe = "\r\033[K";

}  // namespace

void ProgressBar::Show(const v1::Campaign& campaign) {
  if (as_json_) {
    Json json = ToJson(campaign);
    json["time_left"] = campaign.has_eta_seconds() ? TimeLeft(campaign) : "";
    std::cerr << OneLine(json) + "\n";
    return;
  }
  winsize window = {};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0) return;
  const int width = window.ws_col > 0 ? window.ws_col - 1 : 79;
  std::string text = absl::StrCat(" ", FormatProgress(campaign.progress(), campaign.rate()), "  ",
                                  FormatDuration(campaign.elapsed_seconds()), " so far");
  if (campaign.state() == v1::CAMPAIGN_STATE_PAUSED) {
    text += ", paused";
  } else if (campaign.waits_for() != 0) {
    absl::StrAppend(&text, ", behind campaign ", campaign.waits_for());
  } else if (campaign.repairing()) {
    text += ", checking results";
  } else if (campaign.has_eta_seconds()) {
    const std::string left = TimeLeft(campaign);
    absl::StrAppend(&text, ", ", left, absl::ascii_isdigit(left.front()) ? " left" : "");
  } else if (campaign.workers() == 0 && campaign.elapsed_seconds() > 1) {
    text += ", no workers";
  }
  const int cells = std::clamp(width - 54, 0, 40);
  const int filled = std::clamp(static_cast<int>(campaign.progress() * cells), 0, cells);
  const std::string line =
      absl::StrCat("[", std::string(filled, '#'), std::string(cells - filled, '.'), "]", text);
  std::cerr << "\r" + line.substr(0, width) + "\033[K";
  is_drawn_ = true;
}

void ProgressBar::Resume(double share, double seconds) {
  share_before_ = share;
  seconds_before_ = seconds;
}

void ProgressBar::Show(const Problem& problem, Count count, double share) {
  if (share > share_) {
    squared_gains_ += std::pow(share - std::exchange(share_, share), 2);
    rate_ = (1 - share_before_) * share / SecondsSince(start_);
  }
  if (SteadyNow() < due_) return;
  due_ = SteadyNow() + absl::Milliseconds(as_json_ ? 250 : 100);
  v1::Campaign view = RunningCampaign(problem, count);
  view.set_elapsed_seconds(elapsed_seconds());
  view.set_workers(1);
  view.set_progress(ProgressAt(share));
  view.set_rate(rate_);
  if (rate_ > 0) SetTimeLeft(view, share, squared_gains_);
  Show(view);
}

ProgressBar::~ProgressBar() {
  if (is_drawn_) std::cerr << kWipe;
}

void Tell(const std::string& line) {
  std::cerr << (isatty(STDERR_FILENO) != 0 ? kWipe : "") + Printable(line) + "\n";
}

absl::Status PrintOutcome(const v1::Campaign& campaign, const Options& options) {
  const bool is_done = campaign.state() == v1::CAMPAIGN_STATE_DONE;
  const bool is_by_square = campaign.problem().wanted() == v1::WANTED_BY_SQUARE;
  const int n = campaign.problem().n();
  if (options.format == "svg" && !is_by_square) return absl::InvalidArgumentError(kSvgNeedsSquares);
  if (options.json) {
    std::cout << OneLine(ToJson(campaign)) << '\n';
  } else if (is_done && options.format == "svg") {
    std::cout << HeatMap(campaign);
  } else if (is_done && is_by_square) {
    for (int i = 0; i < campaign.by_square_size(); ++i)
      std::cout << campaign.by_square(i) << (i % n == n - 1 ? '\n' : ' ');
  } else if (is_done && campaign.problem().wanted() == v1::WANTED_BY_COLUMN) {
    for (const std::string& count : campaign.by_column()) std::cout << count << '\n';
  } else if (is_done) {
    std::cout << campaign.count() << '\n';
  }
  return CheckOutcome(campaign);
}

absl::Status CheckOutcome(const v1::Campaign& campaign) {
  if (!campaign.note().empty()) std::cerr << "WARNING: " << Printable(campaign.note()) << ".\n";
  if (campaign.state() == v1::CAMPAIGN_STATE_DONE) return absl::OkStatus();
  if (campaign.state() == v1::CAMPAIGN_STATE_CANCELLED) {
    return absl::AbortedError(absl::StrCat("campaign ", campaign.id(), " was cancelled"));
  }
  return absl::AbortedError(
      absl::StrCat("campaign ", campaign.id(), " FAILED: ", campaign.failure()));
}

}  // namespace nqueens
