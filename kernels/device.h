#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/kernel.h"

namespace nqueens {

struct KernelEntry {
  // A plain kernel judges the tuned ones of its method. The last two are oracles for small boards.
  enum class Style : uint8_t { kTuned, kPlain, kNaive, kExhaustive };

  std::string name;
  Method method;
  std::function<std::unique_ptr<Kernel>()> make;
  int largest_n = kMaxConstrainedSize;
  bool is_chosen = false;  // By the operator, so that nothing may override it.
  // Excerpts, and the problems of other methods, go with families.
  std::vector<Cut> cuts = {Cut::kFamilies};
  bool heeds_obstacles = false;  // Of a color count.
  Style style = Style::kTuned;
  // If it is given, kernels that are made after it has run on a problem may be faster.
  std::function<absl::Status(const Problem&, const StopSignal&)> tune = nullptr;
  // Of a search on a GPU, for comparison: one that leaves its warps to grow thin.
  std::function<std::unique_ptr<Kernel>()> make_without_refill = nullptr;

  bool Counts(Cut cut) const;
  // The cut by which it counts a whole board fastest.
  Cut FastestCut(int n) const {
    return HasUnits(cuts.front()) ? FastestCutWithUnits(n) : cuts.front();
  }
  // A kernel of units is slow on excerpts, and takes them only if it is chosen.
  bool Takes(const Problem& problem) const;
};

// Something that counts: the CPU, or one GPU.
struct Device {
  enum class Kind : uint8_t { kCpu, kGpu, kEmulatedGpu };

  std::string name;
  Kind kind = Kind::kCpu;
  // How many kernel instances it runs at once.
  int slots = 1;
  // Within a method, the preferred kernel comes first.
  std::vector<KernelEntry> kernels;
  // Unique in the world, if the hardware has one.
  std::string serial = "";
  std::string model = "";     // Of the processor or the card.
  uint64_t memory_bytes = 0;  // What all its kernels together may allocate.

  // Null if there is none.
  const KernelEntry* Find(std::string_view kernel, Method method) const;
  const KernelEntry* Find(std::string_view kernel) const;
  // The preferred one of those that take the problem.
  const KernelEntry* BestFor(const Problem& problem) const;

  // Makes the named kernel the preferred one of its method, if there is one.
  void Prefer(std::string_view kernel);
  // The same, for good.
  void Choose(std::string_view kernel);
};

}  // namespace nqueens
