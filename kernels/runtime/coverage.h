#pragma once

#include <map>

#include "kernels/span.h"

namespace nqueens {

// The work seen so far. Neighbors merge, so a long ledger needs little memory.
class Coverage {
 public:
  bool Overlaps(const Span& span) const {
    const auto next = ends_.lower_bound(span.begin);
    return (next != ends_.end() && next->first < span.end) ||
           (next != ends_.begin() && std::prev(next)->second > span.begin);
  }

  // False if some of it was there already.
  bool Add(Span span) {
    if (Overlaps(span)) return false;
    const auto next = ends_.lower_bound(span.begin);
    const auto before = next == ends_.begin() ? ends_.end() : std::prev(next);
    if (before != ends_.end() && before->second == span.begin) span.begin = before->first;
    if (next != ends_.end() && next->first == span.end) span.end = ends_.extract(next).mapped();
    ends_[span.begin] = span.end;
    return true;
  }

  Spans spans() const {
    Spans all;
    for (const auto& [begin, end] : ends_) all.push_back({begin, end});
    return all;
  }

 private:
  std::map<Key, Key> ends_;
};

}  // namespace nqueens
