#include "kernels/tree/ladder.h"

#include <algorithm>
#include <atomic>
#include <optional>
#include <thread>

namespace nqueens::tree {
namespace {

// Replaces each path of `length` bytes by its children. None if that gives more than `limit`.
std::optional<std::vector<Path>> NextRung(const Tree& tree, const std::vector<Path>& pool,
                                          size_t length, size_t limit, int most_threads) {
  constexpr size_t kLeastPerThread = 128;
  const size_t threads = std::clamp<size_t>(pool.size() / kLeastPerThread, 1, most_threads);
  std::vector<std::vector<Path>> shares(threads);
  std::atomic<size_t> size = 0;
  const auto climb = [&](size_t thread) {
    const size_t end = pool.size() * (thread + 1) / threads;
    for (size_t i = pool.size() * thread / threads; i < end && size <= limit; ++i) {
      const bool stays = pool[i].size() != length || tree.IsSolution(pool[i]);
      const std::vector<Path> heirs = stays ? std::vector{pool[i]} : tree.Children(pool[i]);
      shares[thread].insert(shares[thread].end(), heirs.begin(), heirs.end());
      size += heirs.size();
    }
  };
  {
    std::vector<std::jthread> helpers;
    for (size_t thread = 1; thread < threads; ++thread) helpers.emplace_back(climb, thread);
    climb(0);
  }
  if (size > limit) return std::nullopt;
  for (size_t thread = 1; thread < threads; ++thread) {
    std::move(shares[thread].begin(), shares[thread].end(), std::back_inserter(shares[0]));
  }
  return std::move(shares[0]);
}

}  // namespace

std::vector<Path> Climb(const Tree& tree, std::vector<Path> pool, const Ladder& ladder) {
  for (size_t length = 0;; length += tree.step_bytes()) {
    const bool must_climb = length < ladder.least_length;
    const auto reaches = [&](const Path& path) { return path.size() >= length; };
    if (std::none_of(pool.begin(), pool.end(), reaches)) return pool;
    if (!must_climb && pool.size() >= ladder.target) return pool;
    std::optional<std::vector<Path>> rung =
        NextRung(tree, pool, length, must_climb ? SIZE_MAX : ladder.target * ladder.upper_factor,
                 ladder.threads);
    if (!rung) return pool;
    // Dropping a few dead ends from among longer paths is no sign of the leaves.
    const auto is_longer = [&](const Path& path) { return path.size() > length; };
    if (!must_climb && ladder.stops_when_shrinking && rung->size() < pool.size() &&
        std::none_of(pool.begin(), pool.end(), is_longer)) {
      return pool;
    }
    pool = *std::move(rung);
  }
}

}  // namespace nqueens::tree
