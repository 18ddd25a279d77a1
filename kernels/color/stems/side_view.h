#pragma once

#include "kernels/color/stems/cover/cover.h"
#include "kernels/color/stems/pass.h"
#include "kernels/color/tiles/tile.h"

namespace nqueens::color::stems {

// One color of a tile, as a pass sees it.
struct SideView {
  SideView(const Tile& tile, size_t side, Pass pass)
      : closed(tile.n, tile.sides[side].closed_parity, pass),
        open(tile.n, 1 - tile.sides[side].closed_parity, pass) {}

  // Of the side's open rows as they are seen, each once. With no lanes they are listed.
  Cover CoverOf(const Side& side, int lanes) const {
    std::vector<HalfSet> pool(side.pool.begin(), side.pool.end());
    for (HalfSet& half : pool) half = open.Of(half);
    std::ranges::sort(pool);
    Cover cover = FindCover({open.lines(), SizeOf(side.tables[0].closed_columns), lanes}, pool);
    for (Stem& stem : cover)
      std::erase_if(stem.halves, [&](HalfSet half) { return LinksOf(side, half).empty(); });
    std::erase_if(cover, [](const Stem& stem) { return stem.halves.empty(); });
    return cover;
  }

  // Those whose open rows are seen as these.
  std::span<const Link> LinksOf(const Side& side, HalfSet seen) const {
    return std::ranges::equal_range(side.links, open.Of(seen), {}, &Link::open);
  }

  RowView closed;
  RowView open;
};

}  // namespace nqueens::color::stems
