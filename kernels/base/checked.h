// What a checked build adds to the kernels. The kernels' tests link such a build; in any other,
// none of this costs anything.
#pragma once

#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

namespace nqueens {

#ifdef NQUEENS_CHECKED
inline constexpr bool kIsChecked = true;
#else
inline constexpr bool kIsChecked = false;
#endif

[[noreturn]] inline void FailAssertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: the assertion %s failed\n", file, line, condition);
  std::abort();
}

// How much a kernel did is its signature. A change that keeps it has kept the algorithm.
enum class Work : uint8_t { kPlacementsTested, kPairsCounted, kNodesSearched };
inline thread_local std::array<uint64_t, 3> work_done = {};

// A test sets this so that ThreadSeconds, and all that is timed by it, goes by work instead.
inline bool work_is_time = false;

inline void NoteWork(Work kind, uint64_t amount) {
  if constexpr (kIsChecked) work_done[static_cast<size_t>(kind)] += amount;
}

}  // namespace nqueens

#define NQUEENS_ASSERT(condition)        \
  (!::nqueens::kIsChecked || (condition) \
       ? void()                          \
       : ::nqueens::FailAssertion(#condition, __FILE__, __LINE__))
