#include "kernels/planner.h"

#include <utility>

namespace nqueens {

Weight WeighAll(const Planner& planner, const Spans& spans) {
  Weight sum = 0;
  for (const Span& span : spans) sum += planner.Weigh(span);
  return sum;
}

Spans TakeFront(const Planner& planner, Weight wanted, Spans& spans) {
  Spans front;
  auto next = spans.begin();
  for (; next != spans.end() && (front.empty() || wanted > 0); ++next) {
    const Weight weight = planner.Weigh(*next);
    if (const std::optional<Key> cut =
            weight > wanted ? planner.Cut(*next, wanted) : std::nullopt) {
      front.push_back({std::exchange(next->begin, *cut), *cut});
      break;
    }
    wanted -= weight;
    front.push_back(std::move(*next));
  }
  spans.erase(spans.begin(), next);
  return front;
}

}  // namespace nqueens
