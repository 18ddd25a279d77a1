#include "kernels/span.h"

#include <algorithm>
#include <utility>

namespace nqueens {

bool IsTidy(const Spans& spans) {
  for (size_t i = 0; i < spans.size(); ++i) {
    if (spans[i].begin >= spans[i].end) return false;
    if (i > 0 && spans[i - 1].end >= spans[i].begin) return false;
  }
  return true;
}

Spans Tidy(Spans spans) {
  std::sort(spans.begin(), spans.end(),
            [](const Span& left, const Span& right) { return left.begin < right.begin; });
  Spans tidy;
  for (Span& span : spans) {
    if (span.begin >= span.end) continue;
    if (tidy.empty() || tidy.back().end < span.begin) {
      tidy.push_back(std::move(span));
    } else if (tidy.back().end < span.end) {
      tidy.back().end = std::move(span.end);
    }
  }
  return tidy;
}

Spans Union(const Spans& left, const Spans& right) {
  Spans both = left;
  both.insert(both.end(), right.begin(), right.end());
  return Tidy(std::move(both));
}

Spans Subtract(const Spans& whole, const Spans& part) {
  Spans rest;
  auto first_hole = part.begin();
  for (const Span& span : whole) {
    while (first_hole != part.end() && first_hole->end <= span.begin) ++first_hole;
    const Key* from = &span.begin;
    for (auto hole = first_hole; hole != part.end() && hole->begin < span.end; ++hole) {
      if (*from < hole->begin) rest.push_back({*from, hole->begin});
      from = &hole->end;
    }
    if (*from < span.end) rest.push_back({*from, span.end});
  }
  return rest;
}

bool Contains(const Spans& whole, const Spans& part) { return Subtract(part, whole).empty(); }

}  // namespace nqueens
