#include "kernels/runtime/self_test.h"

#include "gmock/gmock.h"
#include "kernels/runtime/devices.h"
#include "tests/support/counting.h"

namespace nqueens {
namespace {

class MiscountingKernel final : public Kernel {
 public:
  absl::StatusOr<Outcome> Run(const Problem& /*problem*/, const Spans& /*work*/,
                              const StopSignal& /*stop*/) override {
    return Outcome{Count(7)};
  }
};

TEST(SelfTest, RefusesADeviceWithOneWrongKernel) {
  Device device = CpuDevice(1, {});
  ASSERT_OK(Commission(device));
  device.kernels[3].make = std::make_unique<MiscountingKernel>;
  EXPECT_THAT(std::string(Commission(device).message()),
              testing::HasSubstr(device.kernels[3].name + " counts 7"));
}

TEST(SelfTest, EndsWhenItIsStopped) {
  StopSignal stop;
  stop.Stop();
  EXPECT_TRUE(absl::IsCancelled(Commission(EmulatedGpuDevice(0, {}), stop)));
}

}  // namespace
}  // namespace nqueens
