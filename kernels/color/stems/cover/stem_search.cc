#include "kernels/color/stems/cover/stem_search.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "kernels/color/stems/cover/lanes.h"
#include "kernels/color/stems/cover/trie.h"
#include "kernels/color/stems/tuning.h"

namespace nqueens::color::stems {
namespace {

// Halves and possible stems, by their indexes, and which can end which.
struct Options {
  Options(const Crown& crown, const Prices& prices) : of_half(crown.halves.size()) {
    std::vector<uint32_t> indexes(size_t{1} << prices.width(), UINT32_MAX);
    for (uint32_t half = 0; half < crown.halves.size(); ++half) {
      const Rows all = halves.emplace_back(Extracted(crown.halves[half], prices.all_rows()));
      for (const HalfSet last : SubsetsOfSize(SizeOf(all), SizeOf(all) - prices.stem_size())) {
        const Rows rows = all ^ Deposited(last, all);
        if (indexes[rows] == UINT32_MAX) {
          indexes[rows] = stems.size();
          stems.push_back({rows, prices.SizeOfFrontier(rows)});
        }
        stems[indexes[rows]].halves.push_back(half);
        of_half[half].push_back(indexes[rows]);
      }
      std::ranges::stable_sort(of_half[half], {}, [&](uint32_t stem) { return stems[stem].size; });
    }
  }

  struct Option {
    Rows rows;
    float size;
    std::vector<uint32_t> halves = {};
  };

  std::vector<Rows> halves;
  std::vector<Option> stems;
  std::vector<std::vector<uint32_t>> of_half;  // The smallest frontier first.
};

// Some stems are *chosen*, and each half is charged for the smallest of those that can end it.
// Between moves it has at least one.
class StemSearch {
 public:
  StemSearch(const Options& options, const Prices& prices, Draft& draft)
      : options_(options), prices_(prices), draft_(draft), trie_(prices, draft) {
    for (uint32_t half = 0; half < halves_.size(); ++half) bare_.push_back(half);
    CoverBareHalves(kNone);
    cost_ = draft_.Settle(HUGE_VALF);
  }

  void Anneal(size_t moves) {
    const float cooling =
        std::pow(kLastTemperature / kFirstTemperature, 1 / static_cast<float>(moves));
    for (float temperature = kFirstTemperature; moves > 0; --moves, temperature *= cooling) {
      const bool has_choice = options_.of_half.front().size() > 1;
      const float scale = has_choice && draft_.Below(5) > 0 ? MoveStems() : MoveTrie();
      cost_ += draft_.Settle(temperature * scale);
    }
  }

  double cost() const { return cost_; }

  // In the order of their placing.
  std::vector<int> RowsOf(uint32_t stem) const {
    std::vector<int> order;
    for (Rows rows = options_.stems[stem].rows; rows != 0; rows = trie_.ParentOf(rows))
      order.push_back(std::countr_zero(Deposited(rows ^ trie_.ParentOf(rows), prices_.all_rows())));
    std::ranges::reverse(order);
    return order;
  }

  std::vector<Candidate> CandidatesOf(uint32_t half) const {
    std::vector<Candidate> candidates;
    for (const uint32_t stem : options_.of_half[half]) {
      if (IsChosen(stem)) candidates.push_back({stem, options_.stems[stem].size});
    }
    return candidates;
  }

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Half {
    uint32_t stems = 0;  // That are chosen.
    uint32_t smallest = kNone;
  };

  bool IsChosen(uint32_t stem) const { return places_[stem] != kNone; }
  float SizeOfStem(uint32_t stem) const { return stem == kNone ? 0 : options_.stems[stem].size; }
  uint32_t AnyOf(std::span<const uint32_t> indexes) {
    return indexes[draft_.Below(indexes.size())];
  }
  uint32_t AnyChosen() { return chosen_[draft_.Below(chosen_count_)]; }
  uint32_t AnyHalfOf(uint32_t stem) { return AnyOf(options_.stems[stem].halves); }
  uint32_t AnyNeighborOf(uint32_t stem) { return AnyOf(options_.of_half[AnyHalfOf(stem)]); }

  // Each move returns the scale of the prices that it deals with.
  float MoveStems() {
    const uint32_t stem = AnyChosen();
    const float scale = prices_.of_stem() * SizeOfStem(stem) +
                        prices_.OfChild(trie_.ParentOf(options_.stems[stem].rows));
    fresh_.clear();
    const uint32_t kind = draft_.Below(8);
    if (kind == 0) {
      if (const uint32_t neighbor = AnyNeighborOf(stem); !IsChosen(neighbor)) Choose(neighbor);
    } else {
      Drop(stem);
      const uint32_t second = kind < 3 ? halves_[AnyHalfOf(AnyNeighborOf(stem))].smallest : kNone;
      if (second != kNone) Drop(second);
      CoverBareHalves(stem);
    }
    DropNeedlessStems();
    return scale;
  }

  float MoveTrie() {
    if (prices_.stem_size() < 2) return 0;
    Rows node = options_.stems[AnyChosen()].rows;
    for (uint32_t up = draft_.Below(std::min(4, prices_.stem_size() - 1)); up > 0; --up)
      node = trie_.ParentOf(node);
    const Rows parent = trie_.ParentOf(node);
    draft_.Below(2) == 0 ? trie_.Dissolve(parent) : trie_.Adopt(node);
    return prices_.OfChild(parent);
  }

  void Charge(Half& half, uint32_t stem) {
    draft_.Pay(prices_.of_half() * (SizeOfStem(stem) - SizeOfStem(half.smallest)));
    draft_.Set(half.smallest, stem);
  }

  void Choose(uint32_t stem) {
    const auto& [rows, size, halves] = options_.stems[stem];
    draft_.Set(places_[stem], chosen_count_);
    draft_.Set(chosen_[chosen_count_], stem);
    draft_.Set(chosen_count_, chosen_count_ + 1);
    draft_.Pay(prices_.of_stem() * size);
    trie_.Add(rows);
    for (const uint32_t index : halves) {
      Half& half = halves_[index];
      draft_.Set(half.stems, half.stems + 1);
      if (half.stems == 1 || size < SizeOfStem(half.smallest)) Charge(half, stem);
    }
    fresh_.push_back(stem);
  }

  void Drop(uint32_t stem) {
    const auto& [rows, size, halves] = options_.stems[stem];
    const uint32_t last = chosen_[chosen_count_ - 1];
    draft_.Set(chosen_[places_[stem]], last);
    draft_.Set(places_[last], places_[stem]);
    draft_.Set(places_[stem], kNone);
    draft_.Set(chosen_count_, chosen_count_ - 1);
    draft_.Pay(-prices_.of_stem() * size);
    trie_.Remove(rows);
    for (const uint32_t index : halves) {
      Half& half = halves_[index];
      draft_.Set(half.stems, half.stems - 1);
      if (half.stems == 0) bare_.push_back(index);
      if (half.smallest == stem) Charge(half, half.stems == 0 ? kNone : FirstChosen(index, kNone));
    }
  }

  uint32_t FirstChosen(uint32_t half, uint32_t but) const {
    return *std::ranges::find_if(options_.of_half[half],
                                 [&](uint32_t stem) { return stem != but && IsChosen(stem); });
  }

  // Greedily, at about the lowest price for each half.
  void CoverBareHalves(uint32_t shunned) {
    while (!bare_.empty()) {
      std::swap(bare_[draft_.Below(bare_.size())], bare_.back());
      const uint32_t half = bare_.back();
      bare_.pop_back();
      if (halves_[half].stems > 0) continue;
      std::pair<float, uint32_t> best = {HUGE_VALF, shunned};
      for (const uint32_t stem : options_.of_half[half]) {
        if (stem == shunned) continue;
        const auto& [rows, size, halves] = options_.stems[stem];
        const auto gained = static_cast<float>(std::ranges::count_if(
            halves, [&](uint32_t other) { return halves_[other].stems == 0; }));
        const float factor = draft_.Noise(kStemNoise) / gained;
        const float own = size * (prices_.of_stem() + gained * prices_.of_half());
        if (factor * own < best.first)
          best = std::min(best, {factor * (own + trie_.PriceOf(rows)), stem});
      }
      Choose(best.second);
    }
  }

  // A fresh stem may have taken the last half that an older one had for itself.
  void DropNeedlessStems() {
    const auto is_shared = [&](uint32_t half) { return halves_[half].stems > 1; };
    for (const uint32_t stem : fresh_) {
      for (const uint32_t half : options_.stems[stem].halves) {
        if (halves_[half].stems != 2 || !IsChosen(stem)) continue;
        const uint32_t other = FirstChosen(half, stem);
        if (std::ranges::all_of(options_.stems[other].halves, is_shared)) Drop(other);
      }
    }
  }

  const Options& options_;
  const Prices& prices_;
  Draft& draft_;
  Trie trie_;
  std::vector<Half> halves_ = std::vector<Half>(options_.halves.size());
  std::vector<uint32_t> chosen_ = std::vector<uint32_t>(options_.stems.size());
  uint32_t chosen_count_ = 0;
  std::vector<uint32_t> places_ = std::vector(options_.stems.size(), kNone);  // In `chosen_`.
  std::vector<uint32_t> bare_;   // Halves that may have no stem.
  std::vector<uint32_t> fresh_;  // Stems that this move chose.
  double cost_ = 0;
};

}  // namespace

Cover SearchStems(const Crown& crown) {
  const Prices prices(crown);
  const Options options(crown, prices);
  Draft draft;
  const size_t moves = MovesOfSearch(crown.setting.lines.n, crown.halves.size());
  std::optional<StemSearch> best;
  for (size_t tries = TriesOfSearch(crown.setting.lines.n, crown.halves.size()); tries > 0;
       --tries) {
    StemSearch search(options, prices, draft);
    if (prices.stem_size() > 0) search.Anneal(moves);
    if (!best || search.cost() < best->cost()) best.emplace(std::move(search));
  }

  std::vector<std::vector<Candidate>> candidates(crown.halves.size());
  for (uint32_t half = 0; half < crown.halves.size(); ++half)
    candidates[half] = best->CandidatesOf(half);
  std::map<uint32_t, std::vector<HalfSet>> dealt;
  for (size_t half = 0; const uint32_t stem : FillLanes(candidates, prices, moves, draft))
    dealt[stem].push_back(crown.halves[half++]);
  Cover cover;
  for (auto& [stem, halves] : dealt) cover.push_back({best->RowsOf(stem), std::move(halves)});
  std::ranges::sort(cover, {}, &Stem::rows);
  return cover;
}

}  // namespace nqueens::color::stems
