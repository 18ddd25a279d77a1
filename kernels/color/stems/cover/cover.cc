#include "kernels/color/stems/cover/cover.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <numeric>

#include "kernels/color/stems/cover/stem_search.h"
#include "kernels/color/stems/tuning.h"

namespace nqueens::color::stems {
namespace {

// Threads that miss together each search, so that none waits for another.
Cover SharedCoverOf(const Crown& crown) {
  static auto& mutex = *new std::mutex;
  static auto& covers = *new std::map<Crown, Cover>;
  static size_t halves_kept = 0;
  std::unique_lock lock(mutex);
  if (const auto found = covers.find(crown); found != covers.end()) return found->second;
  lock.unlock();
  Cover cover = SearchStems(crown);
  lock.lock();
  if ((halves_kept += crown.halves.size()) > kMostHalvesKept) {
    covers.clear();
    halves_kept = crown.halves.size();
  }
  return covers[crown] = std::move(cover);
}

size_t SharedRows(const Stem& first, const Stem& second) {
  return std::ranges::mismatch(first.rows, second.rows).in1 - first.rows.begin();
}

// Of the first stems, how many make the next patch: they fill at least two thirds of it. None if
// the first is too large alone.
size_t StemsOfPatch(std::span<const Stem> stems, size_t most_halves) {
  size_t best = 0;
  size_t fewest_shared = SIZE_MAX;
  for (size_t taken = 0, halves = 0; taken < stems.size();) {
    halves += stems[taken++].halves.size();
    if (halves > most_halves) return best;
    if (taken == stems.size()) return taken;
    const size_t shared =
        3 * halves < 2 * most_halves ? SIZE_MAX : SharedRows(stems[taken - 1], stems[taken]);
    if (shared > fewest_shared) continue;
    best = taken;
    fewest_shared = shared;
  }
  return best;
}

}  // namespace

Cover FindCover(Setting setting, std::span<const HalfSet> halves) {
  const int queens = SizeOf(halves.front());
  if (queens < 3) setting.lanes = 0;
  std::vector<int> trunk = setting.lines.CenterOut(
      std::reduce(halves.begin(), halves.end(), halves.front(), std::bit_and()));
  trunk.resize(std::min<size_t>(trunk.size(), setting.lanes == 0 ? queens : queens - 2));
  const HalfSet trunk_rows = SetOf(trunk);

  Crown crown = {setting, static_cast<int>(trunk.size())};
  for (const HalfSet half : halves) crown.halves.push_back(half ^ trunk_rows);
  Cover cover = SharedCoverOf(crown);
  for (Stem& stem : cover) {
    stem.rows.insert(stem.rows.begin(), trunk.begin(), trunk.end());
    for (HalfSet& half : stem.halves) half |= trunk_rows;
  }
  return cover;
}

std::vector<Cover> CutIntoPatches(Cover cover, size_t most_halves) {
  std::vector<Cover> patches;
  for (std::span<Stem> rest = cover; !rest.empty();) {
    if (const size_t stems = StemsOfPatch(rest, most_halves); stems > 0) {
      patches.emplace_back(rest.begin(), rest.begin() + static_cast<ptrdiff_t>(stems));
      rest = rest.subspan(stems);
      continue;
    }
    std::vector<HalfSet>& halves = rest.front().halves;
    patches.push_back(
        {{rest.front().rows, {halves.end() - static_cast<ptrdiff_t>(most_halves), halves.end()}}});
    halves.resize(halves.size() - most_halves);
  }
  return patches;
}

}  // namespace nqueens::color::stems
