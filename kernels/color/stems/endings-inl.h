// Steps 3 and 4 for the groups that end a few stems, and the entries in which they are summed.
// Compiled once for each vector target.
#if defined(NQUEENS_STEMS_ENDINGS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_ENDINGS_INL_H_
#undef NQUEENS_STEMS_ENDINGS_INL_H_
#else
#define NQUEENS_STEMS_ENDINGS_INL_H_
#endif

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "kernels/base/scratch.h"
#include "kernels/color/stems/color_counter.h"
#include "kernels/color/stems/findings.h"
#include "kernels/color/stems/pairs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

using Stems = std::span<const Plan::Branch>;

class Endings {
 public:
  // What it keeps from one task to the next. All sums are zero between stems.
  struct Memory {
    Scratch<Entry> sums;
    Scratch<Entry> lines;
  };

  Endings(Squares squares, const WantedColumns& wanted, const Stations& stations, Memory& memory,
          Findings& findings, const FaultHook& hook, ColorCounter::Deliver deliver)
      : pairs_(squares),
        stations_(stations),
        memory_(memory),
        findings_(findings),
        hook_(hook),
        deliver_(deliver) {
    for (const HalfSet set : wanted.sets()) places_.push_back(stations.PlaceOf(set));
    places_.resize(hwy::RoundUpTo(places_.size(), kLanes));
  }

  // A stem has a vector of sums for each place and, within that, for each of its bundles.
  void Begin(Stems stems) {
    stems_ = stems;
    firsts_ = {0};
    for (const Plan::Branch& stem : stems)
      firsts_.push_back(firsts_.back() + stations_.places() * PitchOf(stem));
    sums_ = memory_.sums.Reserve(firsts_.back());
    slice_parity_ = leaves_ = hn::Zero(WordTag());
  }

  HWY_NOINLINE void Add(size_t index, const Station& station, Group group) {
    const Plan::Branch& stem = stems_[index];
    NQUEENS_ASSERT(std::cmp_equal(SizeOf(station.columns), stem.rows.size()));
    for (size_t left = hwy::DivCeil(group.size, kWordBits); left > 0;) {
      const std::span<Slices> words(slices_.data(),
                                    left <= kMostWords ? left : std::min(kMostWords, left / 2));
      for (Slices& word : words) {
        Slice(group.placements, word);
        group.placements += kWordBits;
      }
      if (hook_) hook_(FaultSite::kSlice, words[0].words);
      PairSums sums = {station.next, stations_.PairsOf(station), sums_ + firsts_[index],
                       PitchOf(stem)};
      for (const Bundle& bundle : stem.bundles) {
        leaves_ = hn::Add(leaves_, pairs_.Add(words, bundle, sums));
        sums.first += kLanes;
      }
      for (const Slices& word : words) slice_parity_ = hn::Xor(slice_parity_, word.Parity());
      left -= words.size();
    }
  }

  // Either ends the stems that were begun.
  void Deliver() {
    for (size_t index = 0; index < stems_.size(); ++index) {
      const Entry* sums = sums_ + firsts_[index];
      for (const Bundle& bundle : stems_[index].bundles)
        DeliverBundle(bundle, std::exchange(sums, sums + kLanes), PitchOf(stems_[index]));
    }
    Discard();
  }
  void Discard() {
    Words all = hn::Zero(WordTag());
    for (Entry *sums = sums_, *end = sums_ + firsts_.back(); sums != end; sums += kLanes) {
      all = hn::Add(all, LoadWords(sums));
      StoreZeros(sums);
    }
    findings_.Expect(XorOfLanes(slice_parity_) == 0, kSliceChanged);
    findings_.Expect(SumOfLanes(all) == SumOfLanes(leaves_), kEntriesChanged);
  }

 private:
  static size_t PitchOf(const Plan::Branch& stem) { return stem.bundles.size() * kLanes; }

  // A vector has one set of columns for many halves, and a line is the other way around.
  HWY_NOINLINE void DeliverBundle(const Bundle& bundle, const Entry* sums, size_t pitch) {
    const std::span<const uint16_t> places = places_;
    const bool is_doubled = bundle.is_doubled;
    Entry* const lines = memory_.lines.Reserve(kLanes * places.size());
    for (size_t first = 0; first < places.size(); first += kLanes) {
      Words square[kLanes];
      HWY_UNROLL(16)
      for (size_t i = 0; i < kLanes; ++i) square[i] = LoadWords(sums + places[first + i] * pitch);
      TransposeLanes(square);
      HWY_UNROLL(16) for (size_t lane = 0; lane < kLanes; ++lane) {
        if (lane < kLanes / 2 && is_doubled)
          square[lane] = hn::Add(square[lane], square[lane + kLanes / 2]);
        hn::Store(square[lane], WordTag(), lines + lane * places.size() + first);
      }
    }
    for (int lane = 0; lane < bundle.members; ++lane)
      deliver_(bundle.first_member + lane, lines + lane * places.size());
  }

  std::array<Slices, kMostWords + 1> slices_ = {};  // Rows beyond the board read into the last.
  PairCounter pairs_;
  Words slice_parity_;
  Words leaves_;
  const Stations& stations_;
  Memory& memory_;
  Findings& findings_;
  const FaultHook& hook_;
  ColorCounter::Deliver deliver_;
  std::vector<uint16_t> places_;  // Of the wanted sets, in the order of delivery, and then padding.
  Stems stems_;
  std::vector<size_t> firsts_;  // Of each stem's sums, and then their end.
  Entry* sums_ = nullptr;
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
