#include "kernels/color/clusters/stems/cover.h"

#include "kernels/base/checked.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <tuple>

namespace nqueens::color::stems {
namespace {

// A possible stem, and the halves that are it plus two rows.
struct Option {
  HalfSet rows;
  double size;
  std::vector<int> halves;
};

// For each half, its stem among the options.
using Choice = std::vector<int>;
constexpr int kUncovered = -1;

std::vector<Option> OptionsFor(RowLines lines, std::span<const HalfSet> halves) {
  std::map<HalfSet, std::vector<int>> by_stem;
  for (int half = 0; half < std::ssize(halves); ++half) {
    for (HalfSet first = halves[half]; first != 0; first &= first - 1) {
      for (HalfSet second = first & (first - 1); second != 0; second &= second - 1) {
        by_stem[halves[half] ^ (first & -first) ^ (second & -second)].push_back(half);
      }
    }
  }
  std::vector<Option> options;
  options.reserve(by_stem.size());
  for (auto& [rows, members] : by_stem) {
    options.push_back({rows, lines.Growth(rows), std::move(members)});
  }
  return options;
}

// None if no two stretches of rows hold all of the bundle's in different lanes.
std::optional<Bundle::Fold> FindFold(const Bundle& bundle, int lanes) {
  HalfSet rows = 0;
  for (int lane = 0; lane < lanes; ++lane)
    rows |= 1U << bundle.ends[0][lane] | 1U << bundle.ends[1][lane];
  Bundle::Fold fold = {.low = std::countr_zero(rows)};
  const HalfSet low_rows = rows & LowBits(lanes) << fold.low;
  const HalfSet high_rows = rows ^ low_rows;
  for (fold.high = fold.low; fold.high < kMaxHalfWidth; ++fold.high) {
    const HalfSet high_lanes = high_rows >> fold.high & LowBits(lanes);
    if (high_lanes << fold.high != high_rows || (high_lanes & low_rows >> fold.low) != 0) continue;
    for (int lane = 0; lane < lanes; ++lane) {
      fold.is_high[lane] = (high_lanes >> lane & 1) != 0 ? UINT32_MAX : 0;
      for (const int end : {0, 1}) {
        const uint32_t row = bundle.ends[end][lane];
        fold.lanes[end][lane] = row - ((high_rows >> row & 1) != 0 ? fold.high : fold.low);
      }
    }
    return fold;
  }
  return std::nullopt;
}

// `ends` has each member's two last rows.
Bundle MakeBundle(std::span<const int> members, std::span<const HalfSet> ends, int lanes) {
  Bundle bundle;
  bundle.members.assign(members.begin(), members.end());
  bundle.is_doubled = 2 * std::ssize(members) <= lanes;
  const int period = bundle.is_doubled ? lanes / 2 : lanes;
  for (int lane = 0; lane < lanes; ++lane) {
    // Spare lanes repeat others, so that they cause no rare carries of their own.
    const HalfSet rows = ends[lane % period % members.size()];
    NQUEENS_ASSERT(SizeOf(rows) == 2);
    const int low = std::countr_zero(rows);
    const int high = std::countr_zero(rows & (rows - 1));
    bundle.ends[lane / period][lane] = low;
    bundle.ends[1 - lane / period][lane] = high;
    for (int distance = 0; distance < kMaxHalfWidth; ++distance) {
      bundle.at_peace[kMaxHalfWidth - 1 - distance][lane] = distance == high - low ? 0 : UINT32_MAX;
    }
  }
  if (lanes < kMaxHalfWidth) bundle.fold = FindFold(bundle, lanes);
  return bundle;
}

// Seeks the cover of least expected cost, by tearing out a few stems and covering their halves
// again greedily.
class CoverSearch {
 public:
  CoverSearch(RowLines lines, std::span<const HalfSet> halves, int lanes)
      : lines_(lines), lanes_(lanes), halves_(halves), options_(OptionsFor(lines, halves)) {
    options_of_.resize(halves.size());
    for (int option = 0; option < std::ssize(options_); ++option) {
      for (const int half : options_[option].halves) options_of_[half].push_back(option);
    }
  }

  std::vector<Stem> Run() {
    Choice best = Completed(Choice(halves_.size(), kUncovered));
    double least = Cost(best);
    for (size_t round = kCoverRoundsPerHalf * (halves_.size() - 1); round > 0; --round) {
      Choice trial = Completed(TornFrom(best));
      const double cost = Cost(trial);
      if (cost <= least) std::tie(best, least) = std::pair(std::move(trial), cost);
    }
    return StemsOf(best);
  }

 private:
  // Of each of a stem's placements, once it has been pulled.
  double CountingCost(int halves) const {
    const int rest = halves % lanes_;
    const int whole_bundles = halves / lanes_;
    return kSliceCost + whole_bundles * kBundleCost +
           (rest == 0            ? 0
            : 2 * rest <= lanes_ ? kDoubledBundleCost
                                 : kBundleCost);
  }

  std::vector<int> HalvesHeld(const Choice& choice) const {
    std::vector<int> held(options_.size());
    for (const int option : choice) {
      if (option != kUncovered) ++held[option];
    }
    return held;
  }

  // Uncovers the stems of a few halves that could share one.
  Choice TornFrom(const Choice& choice) {
    Choice torn = choice;
    const std::vector<int>& near = options_[random_() % options_.size()].halves;
    for (size_t stems = 1 + random_() % kMostStemsTorn; stems > 0; --stems) {
      std::ranges::replace(torn, choice[near[random_() % near.size()]], kUncovered);
    }
    return torn;
  }

  Choice Completed(Choice choice) {
    std::vector<int> held = HalvesHeld(choice);
    std::vector<int> wanting(options_.size());
    for (size_t half = 0; half < choice.size(); ++half) {
      if (choice[half] != kUncovered) continue;
      for (const int option : options_of_[half]) ++wanting[option];
    }
    while (std::ranges::count(choice, kUncovered) > 0) {
      const auto [option, taken] = BestBargain(held, wanting);
      std::vector<int> halves = options_[option].halves;
      std::erase_if(halves, [&](int half) { return choice[half] != kUncovered; });
      std::ranges::shuffle(halves, random_);
      for (const int half : std::span(halves).first(taken)) {
        choice[half] = option;
        for (const int other : options_of_[half]) --wanting[other];
      }
      held[option] += taken;
    }
    return choice;
  }

  // The option, and how many uncovered halves it should take, at about the lowest price for each.
  std::pair<int, int> BestBargain(const std::vector<int>& held, const std::vector<int>& wanting) {
    std::pair<double, std::pair<int, int>> best = {HUGE_VAL, {}};
    for (int option = 0; option < std::ssize(options_); ++option) {
      if (wanting[option] == 0) continue;
      const double paid =
          held[option] == 0 ? -kPullCost / lines_.growth : CountingCost(held[option]);
      const double scale =
          options_[option].size * (1 + kCoverNoise * random_() / std::minstd_rand::max());
      const int step = lanes_ / 2;
      for (int taken = 0; taken < wanting[option];) {
        taken = std::min(wanting[option], taken + step - (held[option] + taken) % step);
        const double price = scale * (CountingCost(held[option] + taken) - paid) / taken;
        best = std::min(best, {price, {option, taken}});
      }
    }
    return best.second;
  }

  double Cost(const Choice& choice) const {
    const std::vector<int> held = HalvesHeld(choice);
    std::vector<HalfSet> stems;
    double cost = 0;
    for (size_t option = 0; option < held.size(); ++option) {
      if (held[option] == 0) continue;
      stems.push_back(options_[option].rows);
      cost += options_[option].size * CountingCost(held[option]);
    }
    return cost + kPullCost * Arrange(lines_, stems).tests;
  }

  std::vector<Stem> StemsOf(const Choice& choice) const {
    std::map<HalfSet, std::vector<int>> members_of;
    for (int half = 0; half < std::ssize(choice); ++half) {
      members_of[options_[choice[half]].rows].push_back(half);
    }
    std::vector<HalfSet> sets;
    sets.reserve(members_of.size());
    for (const auto& [rows, members] : members_of) sets.push_back(rows);
    std::vector<Stem> stems;
    for (const Path& path : Arrange(lines_, sets).paths) {
      Stem& stem = stems.emplace_back(Stem{path.rows, {}});
      for (std::span<const int> rest = members_of[sets[path.set]]; !rest.empty();) {
        const std::span<const int> members = rest.first(std::min<size_t>(lanes_, rest.size()));
        std::vector<HalfSet> ends;
        for (const int half : members) ends.push_back(halves_[half] ^ sets[path.set]);
        stem.bundles.push_back(MakeBundle(members, ends, lanes_));
        rest = rest.subspan(members.size());
      }
    }
    return stems;
  }

  RowLines lines_;
  int lanes_;
  std::span<const HalfSet> halves_;
  std::vector<Option> options_;
  std::vector<std::vector<int>> options_of_;  // By half.
  std::minstd_rand random_;
};

}  // namespace

std::vector<Stem> FindCover(RowLines lines, std::span<const HalfSet> halves, int lanes) {
  return CoverSearch(lines, halves, lanes).Run();
}

}  // namespace nqueens::color::stems
