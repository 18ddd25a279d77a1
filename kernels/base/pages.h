#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

#include "kernels/base/fatal.h"

namespace nqueens {

// Zeroed, vector-aligned memory of a fixed size, which costs nothing until it is touched.
template <typename T>
class Pages {
 public:
  explicit Pages(size_t size)
      : bytes_(size * sizeof(T) + kHugePage),
        mapping_(static_cast<char*>(mmap(nullptr, bytes_, PROT_READ | PROT_WRITE,
                                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0))) {
    if (mapping_ == MAP_FAILED) DieOfMemory();
    madvise(mapping_, bytes_, MADV_NOHUGEPAGE);
  }
  Pages(const Pages&) = delete;
  Pages& operator=(const Pages&) = delete;
  ~Pages() { munmap(mapping_, bytes_); }

  T* data() const {
    return reinterpret_cast<T*>(mapping_ + -reinterpret_cast<uintptr_t>(mapping_) % kHugePage);
  }

  // Spares the TLB. The first touch of any of these elements may then cost the memory of all.
  void PreferHugePages(size_t first, size_t size) {
    const size_t begin = first * sizeof(T) / kHugePage * kHugePage;
    madvise(reinterpret_cast<char*>(data()) + begin, size * sizeof(T) / kHugePage * kHugePage,
            MADV_HUGEPAGE);
  }

 private:
  static constexpr size_t kHugePage = size_t{2} << 20;

  size_t bytes_;
  char* mapping_;
};

}  // namespace nqueens
