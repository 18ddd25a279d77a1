// The CUDA host code, against the stand-in for the runtime. A process has one machine.
#include "kernels/simt/cuda_gpu.h"

#include <cuda_runtime_api.h>

#include <thread>

#include "gmock/gmock.h"
#include "kernels/color/stems/gpu/gpu_stems.h"
#include "kernels/runtime/devices.h"
#include "kernels/runtime/gpu_programs.h"
#include "kernels/simt/gpu_array.h"
#include "tests/support/clusters.h"
#include "tests/support/cuda_stand_in/card.h"
#include "tests/support/devices.h"

namespace nqueens::simt {
namespace {

enum CardIndex : uint8_t { kGood, kSmall, kFull, kFaulty, kTiny, kFickle };

class Cuda : public testing::Test {
 protected:
  Cuda() {
    setenv("CUDA_STAND_IN", "good,memory=6000000,memory=100,fault=20,memory=60000,refuse=3", 1);
  }

  static std::shared_ptr<Gpu> Open(CardIndex card) {
    return nqueens::ValueOf(OpenCudaGpu(card, on_cuda::AllPrograms()));
  }
  static std::unique_ptr<Kernel> StemsOn(CardIndex card) {
    return GpuDevice(Open(card), {}).Find("stems")->make();
  }
};

// Without this, the other tests would show nothing about the order of calls.
TEST_F(Cuda, AResultThatIsReadBeforeItsStreamIsDoneIsStale) {
  const std::shared_ptr<Gpu> gpu = Open(kGood);
  GpuArray<uint32_t> words(*gpu);
  ASSERT_OK(words.Assign({7}));
  uint32_t read = 1;
  ASSERT_EQ(
      cudaMemcpyAsync(&read, words.global().data, 4, cudaMemcpyDeviceToHost, cudaStreamPerThread),
      cudaSuccess);
  EXPECT_EQ(read, 1U);
  ASSERT_OK(words.AssignZeros(1));
  EXPECT_EQ(nqueens::ValueOf(words.Fetch())[0], 0U);
  EXPECT_EQ(read, 7U);
}

TEST_F(Cuda, EveryKernelCountsInSeveralStreamsAtOnce) {
  const Device device = GpuDevice(Open(kGood), {});
  EXPECT_GT(device.slots, 1);
  std::vector<std::jthread> threads;
  for (const KernelEntry& entry : device.kernels) {
    if (entry.method > Method::kSearch) continue;
    threads.emplace_back([&entry] {
      const Problem problem = WithCut({11, entry.method}, entry.cuts.front());
      EXPECT_EQ(CountWhole(*entry.make(), problem), Known(11)) << entry.name;
    });
  }
}

TEST_F(Cuda, ALaunchIsShapedByTheOccupancyThatTheRuntimeReports) {
  EXPECT_EQ(nqueens::ValueOf(Open(kGood)->FullShape("tally", 16)).threads(), 64U);
}

TEST_F(Cuda, RunningOutOfMemoryMakesASmallerPlan) {
  std::mt19937 random(1);
  const Problem problem = color::ClustersProblem(22);
  const Spans work = color::RandomPieceOfUnit(problem, 4, 16, random);
  EXPECT_EQ(CountSpans(*StemsOn(kSmall), problem, work),
            CountSpans(*CpuKernel("stems"), problem, work));
}

TEST_F(Cuda, TheOtherKernelsMakeDoWithLessMemoryToo) {
  for (const auto& [name, card] :
       {std::pair("join", kTiny), {"tally", kTiny}, {"doublesweep", kFickle}}) {
    const KernelEntry entry = *GpuDevice(Open(card), {}).Find(name);
    EXPECT_EQ(CountWhole(*entry.make(), WithCut({12, entry.method}, Cut::kFamilies)), Known(12))
        << name;
  }
}

TEST_F(Cuda, ACardWithNoMemoryAtAllSaysSo) {
  const Problem problem = color::ClustersProblem(10);
  EXPECT_THAT(std::string(StemsOn(kFull)->Run(problem, WholeOf(problem), {}).status().message()),
              testing::HasSubstr("cudaMalloc failed: out of memory"));
  EXPECT_TRUE(CudaFailure().ok());
}

TEST_F(Cuda, AStickyErrorEndsTheRunAndEveryLaterOneOnAnyCard) {
  const Problem problem = color::ClustersProblem(12);
  const std::unique_ptr<Kernel> kernel = StemsOn(kFaulty);
  for (int run = 0; run < 2; ++run) {
    EXPECT_THAT(std::string(kernel->Run(problem, WholeOf(problem), {}).status().message()),
                testing::HasSubstr("illegal memory access"));
  }
  EXPECT_FALSE(CudaFailure().ok());
  EXPECT_FALSE(OpenCudaGpu(kGood, on_cuda::AllPrograms()).ok());
}

// It reads its counters, and then its totals.
TEST_F(Cuda, AWaveWaitsOnlyToRead) {
  std::mt19937 random(1);
  const Problem problem = color::ClustersProblem(14);
  const Spans work = color::RandomPieceOfUnit(problem, 3, 8, random);
  const auto stems = color::stems::gpu::MakeGpuStemsKernel(
      Open(kGood), {}, color::stems::Pass::kFirst, {.has_spot_checks = false});
  stand_in::Card::waits = 0;
  EXPECT_EQ(CountSpans(*stems, problem, work), CountSpans(*CpuKernel("stems"), problem, work));
  EXPECT_EQ(stand_in::Card::waits, 4);
}

}  // namespace
}  // namespace nqueens::simt
