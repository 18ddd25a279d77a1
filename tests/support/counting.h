#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <span>

#include "gtest/gtest.h"
#include "kernels/kernel.h"
#include "kernels/methods.h"

namespace nqueens {

// OEIS A000170.
inline constexpr std::array<uint64_t, 21> kKnownCounts = {
    1,    1,     0,     0,      2,       10,       4,        40,        92,         352,        724,
    2680, 14200, 73712, 365596, 2279184, 14772512, 95815104, 666090624, 4968057848, 39029188884};

inline Count Known(int n) { return Count(kKnownCounts.at(n)); }

template <typename T>
T ValueOf(absl::StatusOr<T> result) {
  if (result.ok()) return *std::move(result);
  std::cerr << "unexpected failure: " << result.status() << '\n';
  std::abort();
}

inline Spans WholeOf(const Problem& problem) { return {ValueOf(MakePlanner(problem))->Whole()}; }

// Runs until nothing is left, since a kernel may return a remainder unasked.
inline Count CountSpans(Kernel& kernel, const Problem& problem, Spans work) {
  Count count;
  while (!work.empty()) {
    Outcome outcome = ValueOf(kernel.Run(problem, work, StopSignal()));
    count += outcome.count;
    work = std::move(outcome.remainder);
  }
  return count;
}

inline Count CountWhole(Kernel& kernel, const Problem& problem) {
  return CountSpans(kernel, problem, WholeOf(problem));
}

// Lets the kernels take turns, a step each, and expects the known count. Returns the steps.
inline size_t CountByTurns(std::span<const std::unique_ptr<Kernel>> kernels,
                           const Problem& problem) {
  StopSignal yield;
  yield.Yield();
  Count count;
  size_t steps = 0;
  for (Spans work = WholeOf(problem); !work.empty(); ++steps) {
    const Outcome outcome = ValueOf(kernels[steps % kernels.size()]->Run(problem, work, yield));
    if (!IsTidy(outcome.remainder) || !Contains(work, outcome.remainder) ||
        outcome.remainder == work) {
      ADD_FAILURE() << "step " << steps << " left a wrong remainder";
      break;
    }
    count += outcome.count;
    work = outcome.remainder;
  }
  EXPECT_EQ(count, Known(problem.n) * PartsOfSolution(problem.cut));
  return steps;
}

}  // namespace nqueens

#define ASSERT_OK(expression) ASSERT_EQ((expression), absl::OkStatus())
