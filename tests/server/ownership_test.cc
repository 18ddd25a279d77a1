#include "disk/ownership.h"

#include <barrier>

#include "gtest/gtest.h"
#include "tests/support/temp_folder.h"

namespace nqueens {
namespace {

TEST(Ownership, OfSeveralThatStartTogetherAfterACrashExactlyOneWins) {
  constexpr int kStarts = 4;
  for (int round = 0; round < 100; ++round) {
    const TempFolder folder;
    // An owner that was silent, and in odd rounds an heir that died too.
    folder.Write("db-owner", "elsewhere\n1\n1\n\n1\n");
    if (round % 2 == 1) folder.Write("db-owner-heir", "elsewhere\n2\n1\n\n1\n");
    std::array<absl::StatusOr<std::unique_ptr<Ownership>>, kStarts> owners;
    std::barrier together(kStarts);
    std::vector<std::jthread> threads;
    threads.reserve(kStarts);
    for (auto& owner : owners) {
      threads.emplace_back([&] {
        together.arrive_and_wait();
        owner = Ownership::Take(folder.File("db"), absl::Milliseconds(5));
      });
    }
    threads.clear();
    ASSERT_EQ(std::ranges::count_if(owners, [](const auto& owner) { return owner.ok(); }), 1);
    for (const auto& owner : owners)
      EXPECT_TRUE(owner.ok() ? (*owner)->Check().ok() : absl::IsAborted(owner.status()));
  }
}

}  // namespace
}  // namespace nqueens
