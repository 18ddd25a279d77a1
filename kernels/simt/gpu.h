// A device as host code sees it, real or emulated.
#pragma once

#include <algorithm>
#include <chrono>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "kernels/count.h"
#include "kernels/simt/launch.h"
#include "kernels/status_macros.h"

namespace nqueens::simt {

struct GpuLimits {
  uint32_t multiprocessors;
  uint32_t threads_per_multiprocessor;
  uint32_t shared_words_per_multiprocessor;
  uint32_t shared_words_per_block;
  size_t l2_bytes;
  bool is_emulated;
};

// For one thread at a time. Each call has finished on the device when it returns.
class Gpu {
 public:
  virtual ~Gpu() = default;

  virtual std::string name() const = 0;
  virtual GpuLimits limits() const = 0;

  virtual absl::StatusOr<void*> Allocate(size_t bytes) = 0;
  virtual void Free(void* memory) = 0;
  virtual absl::Status Upload(void* to, const void* from, size_t bytes) = 0;
  virtual absl::Status Download(void* to, const void* from, size_t bytes) = 0;
  virtual absl::Status Zero(void* memory, size_t bytes) = 0;
  virtual absl::Status Launch(std::string_view program, Shape shape, const void* arguments) = 0;
};

absl::StatusOr<Program> FindProgram(std::span<const Program> programs, std::string_view name);

// The shape that keeps the most threads on the device at once, given their shared memory.
absl::StatusOr<Shape> FullShape(const GpuLimits& limits, uint32_t words_per_warp,
                                uint32_t words_per_block = 0);

Count ValueOf(const Total& total);

// Owns device memory, which only grows. The device must outlive it.
template <typename T>
class GpuArray {
 public:
  explicit GpuArray(Gpu& gpu) : gpu_(gpu) {}
  GpuArray(const GpuArray&) = delete;
  GpuArray& operator=(const GpuArray&) = delete;
  ~GpuArray() { gpu_.Free(array_.data); }

  Global<T> global() const { return array_; }

  absl::Status Assign(const std::vector<T>& values) {
    RETURN_IF_ERROR(Resize(values.size()));
    return gpu_.Upload(array_.data, values.data(), sizeof(T) * values.size());
  }

  absl::Status AssignZeros(size_t size) {
    RETURN_IF_ERROR(Resize(size));
    return gpu_.Zero(array_.data, sizeof(T) * size);
  }

  absl::StatusOr<std::vector<T>> Fetch() const {
    std::vector<T> values(array_.size);
    RETURN_IF_ERROR(gpu_.Download(values.data(), array_.data, sizeof(T) * values.size()));
    return values;
  }

 private:
  absl::Status Resize(size_t size) {
    if (size >= capacity_) {
      gpu_.Free(std::exchange(array_, {}).data);
      capacity_ = 0;
      const size_t capacity = size + size / 4 + 1;
      ASSIGN_OR_RETURN(void* const memory, gpu_.Allocate(sizeof(T) * capacity));
      array_.data = static_cast<T*>(memory);
      capacity_ = capacity;
    }
    array_.size = static_cast<uint32_t>(size);
    return absl::OkStatus();
  }

  Gpu& gpu_;
  Global<T> array_;
  size_t capacity_ = 0;
};

// Learns how much work takes a given time. It starts small, since a display's watchdog ends a
// launch that runs for seconds.
class Pacer {
 public:
  Pacer(double seconds, double least, double most)
      : seconds_(seconds), least_(least), most_(most), amount_(least) {}

  double Begin() {
    start_ = std::chrono::steady_clock::now();
    return amount_;
  }

  // `was_full` is false if there was less work than Begin allowed.
  void End(bool was_full) {
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start_;
    const double scale = std::min(seconds_ / std::max(took.count(), 1e-9), was_full ? 2.0 : 1.0);
    amount_ = std::clamp(amount_ * scale, least_, most_);
  }

 private:
  double seconds_;
  double least_;
  double most_;
  double amount_;
  std::chrono::steady_clock::time_point start_;
};

}  // namespace nqueens::simt
