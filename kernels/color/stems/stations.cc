#include "kernels/color/stems/stations.h"

#include <algorithm>

namespace nqueens::color::stems {
namespace {

// Each further column doubles the list, and so is a higher bit than all before it.
std::vector<uint16_t> ReachingSetsInOrder(const WantedColumns& wanted) {
  std::vector<uint16_t> sets(size_t{1} << wanted.width());
  size_t size = 1;
  for (int depth = 0; depth < wanted.width(); ++depth) {
    const int column = LineAtDepth(depth, wanted.width());
    for (const HalfSet set : std::span(sets).first(size)) {
      sets[size] = static_cast<uint16_t>(set | 1U << column);
      size += wanted.Reaches(sets[size]) ? 1 : 0;
    }
  }
  sets.resize(size);
  return sets;
}

}  // namespace

Stations::Stations(const WantedColumns& wanted)
    : width_(wanted.width()),
      reaching_(wanted.reaching().begin(), wanted.reaching().end()),
      by_size_(SizeOf(wanted.sets().front()) - 1),
      place_of_set_(size_t{1} << width_) {
  const std::vector<uint16_t> sets = ReachingSetsInOrder(wanted);
  const int queens = SizeOf(wanted.sets().front());
  for (const HalfSet set : sets) {
    if (SizeOf(set) == queens) place_of_set_[set] = static_cast<uint16_t>(places_++);
  }
  for (const HalfSet set : sets) {
    if (SizeOf(set) > queens - 2) continue;
    Station& station = all_.emplace_back(StationAt(set, wanted));
    if (SizeOf(set) == queens - 2) AddPairs(station, wanted);
    by_size_[SizeOf(set)].push_back(station);
  }
}

bool Stations::LeadTo(const WantedColumns& wanted) const {
  return width_ == wanted.width() && std::ranges::equal(reaching_, wanted.reaching());
}

Station Stations::StationAt(HalfSet columns, const WantedColumns& wanted) const {
  HalfSet next = 0;
  for (HalfSet free = LowBits(width_) ^ columns; free != 0; free &= free - 1)
    next |= wanted.Reaches(columns | (free & -free)) ? free & -free : 0;
  return {static_cast<uint16_t>(columns), static_cast<uint16_t>(next)};
}

void Stations::AddPairs(Station& station, const WantedColumns& wanted) {
  station.first_pair = station.end_pair = pairs_.size();
  pairs_.resize(pairs_.size() + SizeOf(station.next) * (SizeOf(station.next) - 1) / 2);
  for (HalfSet rights = station.next; rights != 0; rights &= rights - 1) {
    for (HalfSet lefts = station.next ^ rights; lefts != 0; lefts &= lefts - 1) {
      const HalfSet set = station.columns | (lefts & -lefts) | (rights & -rights);
      pairs_[station.end_pair] = {place_of_set_[set], static_cast<uint8_t>(std::countr_zero(lefts)),
                                  static_cast<uint8_t>(std::countr_zero(rights))};
      station.end_pair += wanted.Reaches(set) ? 1 : 0;
    }
  }
  pairs_.resize(station.end_pair);
}

}  // namespace nqueens::color::stems
