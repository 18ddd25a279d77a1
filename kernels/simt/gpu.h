// A device as host code sees it, real or emulated.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "kernels/base/status_macros.h"
#include "kernels/count.h"
#include "kernels/kernel.h"
#include "kernels/simt/launch.h"

namespace nqueens::simt {

struct GpuLimits {
  uint32_t multiprocessors;
  uint32_t threads_per_multiprocessor;
  uint32_t shared_words_per_block;
  size_t l2_bytes;
  size_t free_bytes;  // When it was opened.
  // How many host threads should feed it, so that one's launch runs while the others plan theirs.
  int streams;
  bool is_emulated;

  // For sizing launches: its speed, in multiprocessors.
  double scale() const { return is_emulated ? 0.01 : multiprocessors; }
};

// Fewer warps at once have more cache each, and smaller blocks leave a multiprocessor sooner.
struct Occupancy {
  uint32_t most_warps_of_block = 8;
  double share_of_blocks = 1;
};

// Each host thread has a stream of its own, whose calls take effect in order. Download and Wait
// return when the stream has finished, and so may return the error of an earlier call. Upload
// returns once it has read its source.
class Gpu {
 public:
  virtual ~Gpu() = default;

  virtual std::string name() const = 0;
  virtual std::string model() const { return name(); }
  // The same under any driver, index or host. Empty if it has none.
  virtual std::string serial() const { return ""; }
  virtual GpuLimits limits() const = 0;

  // ResourceExhausted leaves the device fit for use.
  virtual absl::StatusOr<void*> Allocate(size_t bytes) = 0;
  virtual void Free(void* memory) = 0;
  virtual absl::Status Upload(void* to, const void* from, size_t bytes) = 0;
  virtual absl::Status Download(void* to, const void* from, size_t bytes) = 0;
  virtual absl::Status Zero(void* memory, size_t bytes) = 0;
  virtual absl::Status Wait() { return absl::OkStatus(); }
  // A device on which a launch may be long returns Cancelled after a stop, and leaves it half done.
  virtual absl::Status Launch(std::string_view program, Shape shape, const void* arguments,
                              const StopSignal& stop) = 0;

  // How many such blocks of a program one multiprocessor holds at once.
  virtual absl::StatusOr<uint32_t> ResidentBlocks(std::string_view program, Shape shape) = 0;

  // The shape that keeps the most threads on the device at once.
  absl::StatusOr<Shape> FullShape(std::string_view program, uint32_t words_per_warp,
                                  uint32_t words_per_block = 0, Occupancy occupancy = {});
};

absl::StatusOr<Program> FindProgram(std::span<const Program> programs, std::string_view name);

Count ValueOf(const Total& total);

}  // namespace nqueens::simt
