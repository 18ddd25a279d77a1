#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "kernels/simt/gpu.h"

namespace nqueens::simt {

// Owns device memory, which only grows. The device must outlive it.
template <typename T>
class GpuArray {
 public:
  explicit GpuArray(Gpu& gpu) : gpu_(gpu) {}
  GpuArray(const GpuArray&) = delete;
  GpuArray& operator=(const GpuArray&) = delete;
  ~GpuArray() { gpu_.Free(array_.data); }

  Global<T> global() const { return array_; }

  // The elements are then undefined. It takes some room to spare, but none beyond `most`.
  absl::Status Resize(size_t size, size_t most = SIZE_MAX) {
    if (size > INT32_MAX) return absl::OutOfRangeError("a device array passes 2^31 elements");
    if (size > capacity_ || array_.data == nullptr) {
      gpu_.Free(std::exchange(array_, {}).data);
      const size_t capacity = std::max(size, std::min(most, size + size / 4 + 1));
      ASSIGN_OR_RETURN(void* const memory, gpu_.Allocate(sizeof(T) * capacity));
      array_.data = static_cast<T*>(memory);
      capacity_ = capacity;
    }
    array_.size = static_cast<uint32_t>(size);
    return absl::OkStatus();
  }

  // Sets the first elements.
  absl::Status Overwrite(const std::vector<T>& values) {
    return gpu_.Upload(array_.data, values.data(), sizeof(T) * values.size());
  }

  absl::Status Assign(const std::vector<T>& values) {
    RETURN_IF_ERROR(Resize(values.size()));
    return Overwrite(values);
  }

  absl::Status AssignZeros(size_t size, size_t most = SIZE_MAX) {
    RETURN_IF_ERROR(Resize(size, most));
    return gpu_.Zero(array_.data, sizeof(T) * size);
  }

  absl::StatusOr<std::vector<T>> Fetch() const {
    std::vector<T> values(array_.size);
    RETURN_IF_ERROR(gpu_.Download(values.data(), array_.data, sizeof(T) * values.size()));
    return values;
  }

  // Lets a test's hook change the elements from `first` up to `end`.
  absl::Status ShowTo(const FaultHook& hook, FaultSite site, size_t first = 0,
                      size_t end = SIZE_MAX) {
    const size_t bytes = sizeof(T) * (std::min<size_t>(end, array_.size) - first);
    std::vector<uint32_t> words(bytes / sizeof(uint32_t));
    RETURN_IF_ERROR(gpu_.Download(words.data(), array_.data + first, bytes));
    hook(site, words);
    return gpu_.Upload(array_.data + first, words.data(), bytes);
  }

  absl::StatusOr<T> FetchAt(size_t index) const {
    T value;
    RETURN_IF_ERROR(gpu_.Download(&value, array_.data + index, sizeof(T)));
    return value;
  }

 private:
  Gpu& gpu_;
  Global<T> array_;
  size_t capacity_ = 0;
};

}  // namespace nqueens::simt
