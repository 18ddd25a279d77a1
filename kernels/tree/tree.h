// What the methods that backtrack share. Their line is a tree's leaves from left to right: a
// solution's key is its path, and a subtree is the span of all keys that start with its root's.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "kernels/planner.h"
#include "kernels/tree/tuning.h"

namespace nqueens::tree {

// One choice. A path spells each in `step_bytes` big-endian bytes, of which the first is not 0xFF.
using Step = uint32_t;
using Path = Key;
using Random = std::minstd_rand;

// Paths are stored, so a tree's shape never changes. Safe to share between threads.
class Tree {
 public:
  virtual ~Tree() = default;

  // These take only paths that Children gave. Branches are in rising order.
  virtual std::vector<Step> Branches(const Path& path) const = 0;
  virtual bool IsSolution(const Path& path) const = 0;
  // A random guess of the cost of a subtree, right on average (Knuth's estimator).
  virtual Weight Probe(const Path& path, Random& random) const = 0;

  // A bound on the count of any subtree whose path has this many bytes.
  virtual double MostSolutions(size_t length) const = 0;

  virtual size_t step_bytes() const { return 1; }
  // Kernels count only subtrees whose paths have this many bytes. No solution has fewer.
  virtual size_t least_length() const { return 0; }

  // A tree may have subtotals, each of one subtree whose path has the least length.
  virtual std::optional<Section> SectionOf(const Path& /*path*/) const { return std::nullopt; }
  virtual std::optional<Path> PathOf(Section /*section*/) const { return std::nullopt; }

  // How many probes a planner may spend on it.
  virtual size_t probe_budget() const { return kProbeBudget; }

  std::vector<Path> Children(const Path& path) const;
  std::vector<Step> StepsOf(const Path& path) const;

  // The fewest subtrees, in order, that hold just the solutions of a tidy batch.
  std::vector<Path> Cover(const Spans& spans) const;
};

Span SpanOf(const Path& subtree);

enum class Overlap : uint8_t { kNone, kSome, kAll };
Overlap OverlapOf(const Path& subtree, const Span& span);

// The positions of a set's bits, for trees whose branches are a mask.
std::vector<Step> StepsIn(uint64_t set);
int RandomMember(uint64_t set, Random& random);

}  // namespace nqueens::tree
