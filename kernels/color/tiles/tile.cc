#include "kernels/color/tiles/tile.h"

#include <algorithm>

namespace nqueens::color {

std::vector<HalfSet> ClosedHalvesOf(std::span<const Link> links) {
  std::vector<HalfSet> halves;
  for (const Link& link : links) halves.push_back(link.closed);
  std::ranges::sort(halves);
  halves.erase(std::ranges::unique(halves).begin(), halves.end());
  return halves;
}

void PairColumns(std::vector<Meeting> meetings, Tile& tile) {
  std::erase_if(meetings, [](const Meeting& meeting) {
    return meeting.weights[0].factor == 0 && meeting.weights[1].factor == 0;
  });
  std::ranges::stable_sort(meetings, {}, &Meeting::weights);
  for (size_t place = 0; place < meetings.size(); ++place) {
    const Meeting& meeting = meetings[place];
    tile.sides[0].tables[0].columns.push_back(meeting.shared);
    for (size_t i = 0; i < tile.sides[1].tables.size(); ++i) {
      Side::Table& table = tile.sides[1].tables[i];
      table.columns.push_back(meeting.others[i]);
      if (meeting.weights[i].factor == 0) continue;
      std::vector<Stretch>& stretches = table.stretches;
      if (stretches.empty() || stretches.back().end != place ||
          stretches.back().weight != meeting.weights[i])
        stretches.push_back({place, place, meeting.weights[i]});
      ++stretches.back().end;
    }
  }
}

}  // namespace nqueens::color
