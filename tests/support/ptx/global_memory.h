#pragma once

#include <cstdlib>
#include <map>

namespace nqueens::ptx {

// A device's allocations, and which of their bytes have been written.
class GlobalMemory {
 public:
  GlobalMemory() = default;
  GlobalMemory(const GlobalMemory&) = delete;
  GlobalMemory& operator=(const GlobalMemory&) = delete;
  ~GlobalMemory() {
    for (const auto& [begin, size] : sizes_) std::free(begin);
  }

  // The marks follow the bytes, and cost nothing until they are touched.
  void* Allocate(size_t bytes) {
    return sizes_.emplace(static_cast<char*>(std::calloc(2 * bytes + 1, 1)), bytes).first->first;
  }

  void Free(void* memory) {
    sizes_.erase(static_cast<char*>(memory));
    last_ = {};
    std::free(memory);
  }

  // A byte for each of those, which is not zero once it is written. Null if they are not all in
  // one allocation.
  char* MarksOf(char* first, size_t bytes) {
    if (first < last_.first || first >= last_.first + last_.second) {
      const auto after = sizes_.upper_bound(first);
      if (after == sizes_.begin()) return nullptr;
      last_ = *std::prev(after);
    }
    return first + bytes <= last_.first + last_.second ? first + last_.second : nullptr;
  }

 private:
  std::map<char*, size_t> sizes_;
  std::pair<char*, size_t> last_;
};

}  // namespace nqueens::ptx
