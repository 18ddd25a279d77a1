// What nvcc emits, run in the interpreter.
#include "absl/strings/str_replace.h"
#include "gmock/gmock.h"
#include "kernels/board/published.h"
#include "kernels/runtime/card_tuner.h"
#include "kernels/runtime/devices.h"
#include "kernels/runtime/probe.h"
#include "tests/support/counting.h"
#include "tests/support/ptx/ptx_gpu.h"

namespace nqueens::ptx {
namespace {

using testing::HasSubstr;

std::shared_ptr<PtxGpu> GpuOf(const std::string& text) { return ValueOf(PtxGpu::Load(text)); }

class Ptx : public testing::TestWithParam<std::tuple<std::string, std::string>> {
 protected:
  void ExpectKnownCount(int n) {
    const Problem problem = WithCut({n, entry_.method}, entry_.cuts.front());
    EXPECT_EQ(CountWhole(*entry_.make(), problem), PublishedCount(problem));
  }

  std::shared_ptr<PtxGpu> gpu_ = GpuOf(BuiltText(std::get<0>(GetParam())));
  KernelEntry entry_ = *GpuDevice(gpu_, {}).Find(std::get<1>(GetParam()));
};

TEST_P(Ptx, GivesTheKnownCounts) {
  for (const int n : {1, 5, 8, 11}) ExpectKnownCount(n);
}

// A real card's test is the quick one at its start, and then the probe.
TEST_P(Ptx, PassesItsSelfTestWhichRunsNearlyEveryInstruction) {
  ExpectKnownCount(entry_.method == Method::kStack ? 7 : entry_.Counts(Cut::kClusters) ? 10 : 9);
  ASSERT_OK(Probe(entry_, *entry_.make(), {}));
  int launched = 0;
  for (const auto& [name, program] : gpu_->programs()) {
    const std::vector<uint64_t>& runs = program.runs;
    const auto missed = static_cast<size_t>(std::ranges::count(runs, 0));
    if (missed == runs.size()) continue;
    ++launched;
    EXPECT_LE(20 * missed, runs.size()) << name << " misses " << missed << " instructions";
  }
  EXPECT_GT(launched, 0);
}

INSTANTIATE_TEST_SUITE_P(All, Ptx,
                         testing::Combine(testing::Values("oldest", "newest"),
                                          testing::Values("stems", "join", "tally",
                                                          "doublesweep-light", "doublesweep",
                                                          "cover")),
                         [](const auto& info) {
                           return absl::StrReplaceAll(
                               std::get<0>(info.param) + "_" + std::get<1>(info.param),
                               {{"-", "_"}});
                         });

// It spoils the population counts that a small board never reaches.
TEST(PtxFaults, OneThatSmallBoardsMissFailsTheSelfTestOfLongWork) {
  std::string text = BuiltText("newest");
  const std::shared_ptr<PtxGpu> sound = GpuOf(text);
  const Problem small = WithCut({10}, Cut::kClusters);
  CountWhole(*GpuDevice(sound, {}).Find("stems")->make(), small);
  const auto& [function, runs] = sound->programs().at("stems-pairs");
  for (size_t i = 0; i < function.code.size(); ++i) {
    const std::string& line = function.code[i].text;
    if (runs[i] == 0 && line.starts_with("popc"))
      text.replace(text.find(line, text.find(function.name)), 4, "clz");
  }
  const KernelEntry faulty = *GpuDevice(GpuOf(text), {}).Find("stems");
  EXPECT_EQ(CountWhole(*faulty.make(), small), Known(10));
  EXPECT_FALSE(Probe(faulty, *faulty.make(), {}).ok());
}

// Two warps, with 64 words of each kind of memory. The global ones are not written.
absl::Status LaunchOf(const std::string& body) {
  const std::string start = R"(.visible .entry _4Join(
    .param .align 8 .b8 _param_0[64]
    ld.param.u64 %words, [_param_0];
    mov.u32 %thread, %tid.x;
    shl.b32 %own, %thread, 2;
    setp.lt.u32 %few, %thread, 5;
    setp.lt.u32 %warp, %thread, 32;
    )";
  ASSIGN_OR_RETURN(
      const std::unique_ptr<PtxGpu> gpu,
      PtxGpu::Load(start + absl::StrReplaceAll(body, {{";", ";\n"}}) + "\n$end:\nret;\n}"));
  const std::array<void*, 64> arguments = {ValueOf(gpu->Allocate(256))};
  return gpu->Launch("join", {1, 64, 64}, arguments.data(), {});
}

TEST(PtxFaults, EachKindIsCaught) {
  ASSERT_OK(
      LaunchOf("st.shared.u32 [%own], 1; bar.sync 0; ld.shared.u32 %a, [0]; st.global.u32 "
               "[%words+252], %a;"));
  for (const auto& [body, fault] :
       {std::pair("st.global.u32 [%words+256], 1;", "out of bounds"),
        {"st.shared.u32 [%own+4], 1;", "out of bounds"},
        {"ld.param.u32 %a, [_param_0+4096];", "out of bounds"},
        {"st.global.v2.u32 [%words+4], {1, 2};", "not aligned"},
        {"ld.global.u32 %a, [%words];", "before it was written"},
        {"atom.global.add.u32 %a, [%words], 1;", "before it was written"},
        {"ld.shared.u32 %a, [%own];", "before it was written"},
        {"add.s32 %a, %b, 1; st.global.u32 [%words], %a;", "undefined value"},
        {"@%unset bra $end;", "undefined value"},
        {"ld.global.u32 %a, [%unset];", "address is undefined"},
        {"vote.sync.ballot.b32 %a, %few, 15;", "missing from its mask"},
        {"@%few bra $end; bar.warp.sync -1;", "lane is missing"},
        {"@%few bra.uni $end;", "uniform branch"},
        {"@%warp bra $end; bar.sync 0;", "block's barrier"},
        {"st.shared.u32 [%own], 1; xor.b32 %a, %own, 4; ld.shared.u32 %b, [%a];", "no barrier"},
        {"st.shared.u32 [0], 1;", "no barrier"},
        {"sqrt.f32 %a, %b;", "unknown PTX"}}) {
    EXPECT_THAT(std::string(LaunchOf(body).message()), HasSubstr(fault)) << body;
  }
}

TEST(CardTuner, IsNotSwayedByOneTiming) {
  const auto wins = [](std::vector<int> challenger, std::vector<int> holder) {
    const auto next = [](std::vector<int>& times) {
      std::rotate(times.begin(), times.begin() + 1, times.end());
      return absl::StatusOr<absl::Duration>(absl::Milliseconds(times.back()));
    };
    return nqueens::ValueOf(
        WinsEveryRound([&] { return next(challenger); }, [&] { return next(holder); }));
  };
  EXPECT_FALSE(wins({100}, {265, 100, 100, 100, 100}));
  EXPECT_FALSE(wins({90, 90, 90, 90, 104}, {100}));
  EXPECT_FALSE(wins({99}, {100}));
  EXPECT_TRUE(wins({90, 93}, {100, 265, 98}));
}

TEST(CardTuner, ChoosesOnceAndSaysWhat) {
  std::vector<std::string> said;
  const Device device = GpuDevice(GpuOf(BuiltText("newest")),
                                  {.say = [&](const std::string& line) { said.push_back(line); }});
  const Problem problem = WithCut({10}, Cut::kClusters);
  for (const char* name : {"stems", "stems-recount"}) {
    ASSERT_OK(device.Find(name)->tune(problem, {}));
    EXPECT_EQ(CountWhole(*device.Find(name)->make(), problem), Known(10));
  }
  EXPECT_THAT(said, testing::ElementsAre(HasSubstr("chose blocks of up to")));
}

}  // namespace
}  // namespace nqueens::ptx
