#include "kernels/planner.h"

#include <map>
#include <utility>

namespace nqueens {

Weight WeighAll(const Planner& planner, const Spans& spans) {
  Weight sum = 0;
  for (const Span& span : spans) sum += planner.Weigh(span);
  return sum;
}

// Pieces of each kind are dealt like cards. Each round starts at a scrambled place, so that no
// period of the line can favor a shard.
Spans ShardOf(const Planner& planner, int64_t index, int64_t shards, bool for_rest) {
  const Span whole = planner.Whole();
  const auto hands = static_cast<uint64_t>(shards);
  std::map<uint64_t, uint64_t> dealt;
  Spans own;
  bool is_first = true;
  bool is_open = false;
  const auto deal = [&](const Key& begin, uint64_t kind) {
    const uint64_t card = dealt[kind]++;
    uint64_t start =
        ((kind << 32) + card / hands + (for_rest ? hands << 44 : 0)) * 0x9E3779B97F4A7C15;
    start = (start ^ start >> 32) * 0x9E3779B97F4A7C15 >> 32;
    const bool is_own = (start + card) % hands == static_cast<uint64_t>(index);
    if (is_own && !is_open) own.push_back({is_first ? whole.begin : begin, whole.end});
    if (is_open && !is_own) own.back().end = begin;
    is_open = is_own;
    is_first = false;
  };
  planner.VisitPieces(for_rest ? 4 * shards : shards, deal);
  if (is_first) deal(whole.begin, 0);
  return Tidy(std::move(own));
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
