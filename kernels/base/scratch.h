#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>

#include "hwy/aligned_allocator.h"
#include "kernels/base/fatal.h"

namespace nqueens {

// Vector-aligned memory that only grows. New elements start at zero, so that vector code may read
// past what it wrote.
template <typename T>
class Scratch {
 public:
  // Makes room for `size` elements and keeps the first `kept`.
  T* Reserve(size_t size, size_t kept = 0) {
    if (size > capacity_) Grow(std::max(size, capacity_ + capacity_ / 2), kept);
    return data();
  }

  T* data() { return memory_.get(); }
  const T* data() const { return memory_.get(); }
  size_t bytes() const { return capacity_ * sizeof(T); }

 private:
  void Grow(size_t capacity, size_t kept) {
    auto larger = hwy::AllocateAligned<T>(capacity);
    if (!larger) DieOfMemory();
    std::copy_n(data(), kept, larger.get());
    std::fill(larger.get() + kept, larger.get() + capacity, T{});
    memory_ = std::move(larger);
    capacity_ = capacity;
  }

  hwy::AlignedFreeUniquePtr<T[]> memory_;
  size_t capacity_ = 0;
};

}  // namespace nqueens
