// Runs a CUDA kernel's host code on a sample of a campaign, for a large card that does nothing, and
// prints as JSON what all of the campaign would cost: CPU seconds, launches, waits and bytes
// copied.
//
//   gpu_host KERNEL N SAMPLES WEIGHT_EACH
#include <cstring>
#include <ctime>
#include <iostream>

#include "absl/strings/str_format.h"
#include "kernels/runtime/devices.h"
#include "kernels/simt/gpu.h"
#include "tests/bench/blocks.h"

namespace nqueens {
namespace {

class IdleGpu final : public simt::Gpu {
 public:
  std::string name() const override { return "idle"; }
  simt::GpuLimits limits() const override {
    return {170, 1536, kSharedWords, 96 << 20, size_t{31} << 30, 4, false};
  }

  absl::StatusOr<void*> Allocate(size_t /*bytes*/) override { return this; }
  void Free(void* /*memory*/) override {}
  absl::Status Upload(void* /*to*/, const void* /*from*/, size_t size) override {
    bytes += static_cast<double>(size);
    return Launch("", {}, this, {});
  }
  absl::Status Download(void* to, const void* from, size_t size) override {
    std::memset(to, 0, size);
    waits += 2;
    return Upload(to, from, size);
  }
  absl::Status Wait() override {
    ++waits;
    return absl::OkStatus();
  }
  absl::Status Zero(void* /*memory*/, size_t /*bytes*/) override {
    return Launch("", {}, this, {});
  }
  absl::Status Launch(std::string_view /*program*/, simt::Shape /*shape*/,
                      const void* /*arguments*/, const StopSignal& /*stop*/) override {
    ++launches;
    return absl::OkStatus();
  }
  absl::StatusOr<uint32_t> ResidentBlocks(std::string_view /*program*/,
                                          simt::Shape shape) override {
    return std::min(1536 / shape.block_size, kSharedWords / (shape.shared_words + 1));
  }

  double launches = 0;
  double waits = 0;
  double bytes = 0;

 private:
  static constexpr uint32_t kSharedWords = 99 << 8;
};

// A search takes no time on this card, so its steps grow until each sample is one.
void Measure(const std::string& name, int n, int samples, Weight each) {
  const auto gpu = std::make_shared<IdleGpu>();
  const KernelEntry entry = *GpuDevice(gpu, {}).Find(name);
  const Problem problem = ModelledProblem(n, entry);
  const auto planner = MakePlanner(problem).value();
  const std::vector<Spans> blocks = SpreadBlocks(problem, samples, each);
  const std::unique_ptr<Kernel> kernel = entry.make();
  Weight done = 0;
  std::clock_t start = 0;
  // The first round finds the plans, and lets the steps grow.
  for (int round = 0; round < 2; ++round) {
    done = gpu->launches = gpu->waits = gpu->bytes = 0;
    start = std::clock();
    for (const Spans& work : blocks) {
      kernel->Run(problem, work, {}).IgnoreError();
      done += WeighAll(*planner, work);
    }
  }
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  const double scale = planner->Weigh(planner->Whole()) / done;
  std::cout << absl::StrFormat(R"({"seconds": %g, "launches": %g, "waits": %g, "bytes": %g})",
                               scale * seconds, scale * gpu->launches, scale * gpu->waits,
                               scale * gpu->bytes)
            << '\n';
}

}  // namespace
}  // namespace nqueens

int main(int argc, char** argv) {
  if (argc != 5 || nqueens::EmulatedGpuDevice(0, {}).Find(argv[1]) == nullptr) {
    std::cerr << "usage: gpu_host KERNEL N SAMPLES WEIGHT_EACH\n";
    return 2;
  }
  nqueens::Measure(argv[1], std::atoi(argv[2]), std::atoi(argv[3]), std::atof(argv[4]));
}
