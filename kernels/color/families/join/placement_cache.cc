#include "kernels/color/families/join/placement_cache.h"

#include <algorithm>
#include <utility>

namespace nqueens::color {
namespace {

size_t BytesOf(const PlacementList& list) {
  return sizeof(Placement) * (list.placements.size() + list.starts.size());
}

}  // namespace

// Within a class only the distances between rows matter, so shifted rows share a list, unless they
// are blocked differently.
PlacementCache::Key PlacementCache::KeyOf(const QueenClass& queens, int rows) {
  const auto listed = std::span(queens.rows).first(rows);
  const int top = rows == 0 ? 0 : *std::min_element(listed.begin(), listed.end());
  uint64_t shape = 0;
  for (const int row : listed) shape = shape << 4 | (row - top) / 2;
  Key key = {shape << 16 | rows << 8 | queens.width, {}};
  std::copy_n(queens.blocked.begin(), rows, key.second.begin());
  return key;
}

const PlacementList& PlacementCache::Get(const QueenClass& queens, int rows) {
  const Key key = KeyOf(queens, rows);
  auto found = entries_.find(key);
  if (found == entries_.end()) {
    auto list = std::make_unique<PlacementList>(Build(queens, rows));
    bytes_ += BytesOf(*list);
    found = entries_.emplace(key, Entry{std::move(list)}).first;
  }
  found->second.last_use = ++clock_;
  return *found->second.list;
}

void PlacementCache::Trim(size_t max_bytes) {
  if (bytes_ <= max_bytes) return;
  std::vector<std::pair<uint64_t, Key>> keys_by_age;
  for (const auto& [key, entry] : entries_) keys_by_age.emplace_back(entry.last_use, key);
  std::sort(keys_by_age.begin(), keys_by_age.end());
  for (const auto& [last_use, key] : keys_by_age) {
    if (bytes_ <= max_bytes / 4 * 3) break;
    bytes_ -= BytesOf(*entries_.extract(key).mapped().list);
  }
}

// Adds one queen to the placements of the list that is one row shorter.
PlacementList PlacementCache::Build(const QueenClass& queens, int rows) {
  if (rows == 0) return {std::vector<Placement>(1 + kPlacementSlack), {0, 1}};
  const int last = rows - 1;
  const PlacementList& shorter = Get(queens, last);
  std::array<Shadow, kMaxHalfWidth> shadows;
  for (int column = 0; column < queens.width; ++column) {
    shadows[column].Cast(queens, queens.rows[last], queens.BoardColumn(column));
  }

  const std::span<const uint16_t> ranks = SubsetRanks();
  PlacementList list;
  size_t size = 0;
  for (const HalfSet set : SubsetsOfSize(queens.width, rows)) {
    list.starts.push_back(static_cast<uint32_t>(size));
    for (HalfSet rest = set & ~queens.blocked[last]; rest != 0; rest &= rest - 1) {
      const int column = std::countr_zero(rest);
      const std::span<const Placement> others = shorter.Of(ranks[set ^ HalfSet{1} << column]);
      Placement* const out = building_.Reserve(size + others.size() + kPlacementSlack, size);
      size += CopyClear(others, last, shadows[column], column << (4 * last), out + size);
    }
  }
  list.starts.push_back(static_cast<uint32_t>(size));
  list.placements.assign(building_.data(), building_.data() + size + kPlacementSlack);
  return list;
}

}  // namespace nqueens::color
