#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ledger/report.h"
#include "nqueens/v1/campaign_service.pb.h"

namespace nqueens {

// A campaign's rate over time, in a bounded number of points: as it grows, neighbors merge.
class RateHistory {
 public:
  struct Point {
    double seconds;
    double rate;
  };

  void Add(Point point) {
    constexpr size_t kMostPoints = 240;
    pending_ = {pending_.seconds + point.seconds, pending_.rate + point.rate};
    if (++pending_size_ < stride_) return;
    points_.push_back({pending_.seconds / stride_, pending_.rate / stride_});
    pending_ = {};
    pending_size_ = 0;
    if (points_.size() < kMostPoints) return;
    for (size_t i = 0; i < kMostPoints / 2; ++i) {
      points_[i] = {(points_[2 * i].seconds + points_[2 * i + 1].seconds) / 2,
                    (points_[2 * i].rate + points_[2 * i + 1].rate) / 2};
    }
    points_.resize(kMostPoints / 2);
    stride_ *= 2;
  }

  const std::vector<Point>& points() const { return points_; }

 private:
  std::vector<Point> points_;
  Point pending_ = {};
  int pending_size_ = 0;
  int stride_ = 1;
};

// All that the site shows.
struct FleetView {
  std::vector<v1::Campaign> campaigns;
  std::vector<v1::Worker> workers;
  std::map<int64_t, RateHistory> histories;
  std::map<int64_t, Report> reports;
  // If the viewer may export ledgers: what must follow the path of one.
  std::optional<std::string> ledger_query;
};

std::string RenderPage(const FleetView& fleet);

// In Prometheus's text format.
std::string RenderMetrics(const FleetView& fleet);

}  // namespace nqueens
