#include "kernels/simt/emulator/emulator.h"

#include "gmock/gmock.h"
#include "kernels/simt/gpu_array.h"
#include "kernels/simt/warp.h"
#include "tests/support/counting.h"

namespace nqueens::simt {
namespace {

struct Memory {
  Global<uint32_t> words;
  Global<Total> totals;
};

struct Launched {
  absl::Status status;
  std::vector<uint32_t> words;
  Count total;
};

// Two blocks of two warps, with a word of each kind of memory for each thread.
template <void (*kBody)(const Memory&)>
Launched Launch(uint32_t seed = 0) {
  const std::array programs = {ProgramOf<Memory, kBody>("test")};
  EmulatedGpu device(programs, seed);
  GpuArray<uint32_t> words(device);
  GpuArray<Total> totals(device);
  EXPECT_TRUE(words.AssignZeros(128).ok() && totals.AssignZeros(1).ok());
  const Memory memory = {words.global(), totals.global()};
  const absl::Status status = device.Launch("test", {2, 64, 64}, &memory, {});
  return {status, nqueens::ValueOf(words.Fetch()), ValueOf(nqueens::ValueOf(totals.Fetch())[0])};
}

template <void (*kBody)(const Memory&)>
void ExpectFailure(const char* cause) {
  for (uint32_t seed = 0; seed < 8; ++seed) {
    EXPECT_THAT(std::string(Launch<kBody>(seed).status.message()), testing::HasSubstr(cause));
  }
}

void Cooperates(const Memory& memory) {
  StoreShared(ThreadInBlock(), Shuffle(kAllLanes, Lane(), Lane() + 1));
  SyncBlock();
  uint32_t value = LoadShared(63 - ThreadInBlock());
  SyncBlock();
  if (Lane() < 2) {
    StoreShared(ThreadInBlock(), Ballot(0b11, Lane() == 1));
    SyncWarp(0b11);
    value += 100 * LoadShared(ThreadInBlock() ^ 1);
  }
  At(memory.words, ThreadInGrid()) = value;
  AddToTotal(memory.totals, 0, UINT64_MAX);
}

TEST(Emulator, RunsWarpsThatCooperateAndNeverTruncatesASum) {
  for (const uint32_t seed : {0, 1}) {
    const Launched run = Launch<Cooperates>(seed);
    ASSERT_OK(run.status);
    EXPECT_THAT(std::vector(run.words.begin() + 64, run.words.begin() + 68),
                testing::ElementsAre(200, 231, 30, 29));
    EXPECT_EQ(run.total, Count(UINT64_MAX) * 128);
  }
}

uint32_t Scrambled(uint32_t lane) { return (lane + 1) * 0x9E3779B9U; }

void Transposes(const Memory& memory) {
  At(memory.words, ThreadInGrid()) = TransposeBits(Scrambled(Lane()));
}

TEST(Emulator, TransposesTheBitsOfAWarp) {
  const Launched run = Launch<Transposes>();
  ASSERT_OK(run.status);
  for (uint32_t lane = 0; lane < kWarpSize; ++lane) {
    for (uint32_t bit = 0; bit < kWarpSize; ++bit) {
      ASSERT_EQ(run.words[lane] >> bit & 1, Scrambled(bit) >> lane & 1);
    }
  }
}

void NotesItsTurn(const Memory& memory) {
  const uint32_t turn = FetchAdd(&At(memory.words, 0), 1U);
  if (turn != 0) At(memory.words, turn) = ThreadInGrid();
}

TEST(Emulator, OrdersLanesBySeed) {
  EXPECT_EQ(Launch<NotesItsTurn>(1).words, Launch<NotesItsTurn>(1).words);
  EXPECT_NE(Launch<NotesItsTurn>(1).words, Launch<NotesItsTurn>(2).words);
}

void SkipsAVote(const Memory& /*memory*/) {
  if (Lane() != 7) Ballot(kAllLanes, true);
}
void VotesUninvited(const Memory& /*memory*/) { Ballot(0xFFFF, true); }
void ReadsAnOutsider(const Memory& /*memory*/) {
  if (Lane() < 16) Shuffle(0xFFFF, 0, 20);
}

TEST(Emulator, FailsOnALaneMissingFromAMask) {
  ExpectFailure<SkipsAVote>("named in a mask is missing");
  ExpectFailure<VotesUninvited>("missing from its own mask");
  ExpectFailure<ReadsAnOutsider>("missing from its mask");
}

void WaitsAtDifferentCalls(const Memory& /*memory*/) {
  Lane() < 16 ? SyncWarp(kAllLanes) : SyncBlock();
}
void LeavesABlockWaiting(const Memory& /*memory*/) {
  if (ThreadInBlock() < 32) SyncBlock();
}

TEST(Emulator, FailsOnADeadlock) {
  ExpectFailure<WaitsAtDifferentCalls>("deadlock");
  ExpectFailure<LeavesABlockWaiting>("deadlock");
}

void OverrunsGlobal(const Memory& memory) { At(memory.words, ThreadInGrid() + 1) = 0; }
void OverrunsShared(const Memory& /*memory*/) { StoreShared(ThreadInBlock() + 1, 0); }
void ReadsRubbish(const Memory& /*memory*/) { LoadShared(ThreadInBlock()); }

TEST(Emulator, FailsOnABadAccess) {
  ExpectFailure<OverrunsGlobal>("thread 63: global memory was accessed out of bounds");
  ExpectFailure<OverrunsShared>("written out of bounds");
  ExpectFailure<ReadsRubbish>("read before it was written");
}

void TrustsAVote(const Memory& /*memory*/) {
  StoreShared(ThreadInBlock(), 1);
  Ballot(kAllLanes, true);
  LoadShared(ThreadInBlock() ^ 1);
}
void SyncsTooFew(const Memory& /*memory*/) {
  StoreShared(ThreadInBlock(), 1);
  SyncBlock();
  StoreShared(ThreadInBlock(), 2);
  SyncWarp(kAllLanes);
  LoadShared(ThreadInBlock() ^ 32);
}
void OverwritesTooSoon(const Memory& /*memory*/) {
  StoreShared(ThreadInBlock(), 1);
  SyncWarp(kAllLanes);
  LoadShared(ThreadInBlock() ^ 1);
  Ballot(kAllLanes, true);
  StoreShared(ThreadInBlock(), 2);
}

TEST(Emulator, FailsOnSharedMemoryPassedWithNoBarrier) {
  ExpectFailure<TrustsAVote>("read after another lane's write");
  ExpectFailure<SyncsTooFew>("no barrier between");
  ExpectFailure<OverwritesTooSoon>("written after another lane's access");
}

}  // namespace
}  // namespace nqueens::simt
