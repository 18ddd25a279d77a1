#pragma once

#include <vector>

#include "client/output/json.h"
#include "kernels/device.h"

namespace nqueens {

// What `selftest --report` finds of one device: whether known counts and published slices come out
// right, how fast, and how long records would take.
class DeviceReport {
 public:
  // A line may take `seconds`; one that would take longer is left out. With a kernel's name, only
  // that one is run.
  DeviceReport(const Device& device, double seconds, std::string kernel, bool prints_lines)
      : device_(device),
        seconds_(seconds),
        kernel_(std::move(kernel)),
        prints_lines_(prints_lines) {}

  void Run();

  int failures() const { return failures_; }
  const std::vector<Json>& lines() const { return lines_; }

 private:
  void Climb(const KernelEntry& entry);
  // Its seconds, if it ended in time and came out right.
  std::optional<double> Check(const KernelEntry& entry, const Problem& problem, Count expected);
  void Project(const Problem& problem);
  void Add(const std::string& kernel, const std::string& work, const std::string& result,
           std::optional<double> seconds, const std::string& remark = "");

  const Device& device_;
  double seconds_;
  std::string kernel_;
  bool prints_lines_;
  int failures_ = 0;
  std::vector<Json> lines_;
};

}  // namespace nqueens
