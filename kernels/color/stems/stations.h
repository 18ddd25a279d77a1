// The way from no columns to the wanted ones. It is the same for every stem of a table, so it is
// worked out once, and the inner loops have nothing to decide.
#pragma once

#include <span>
#include <vector>

#include "kernels/color/stems/wanted_columns.h"

namespace nqueens::color::stems {

// Some columns that a wanted set has.
struct Station {
  uint16_t columns;
  uint16_t next;  // The columns that lead on to another.
  // If it lacks just two: its pairs.
  uint32_t first_pair = 0;
  uint32_t end_pair = 0;
};

// Two columns that make a station a wanted set. A station's pairs rise by `right`.
struct ColumnPair {
  uint16_t place;  // Of that set.
  uint8_t left;
  uint8_t right;
};

class Stations {
 public:
  // There is a wanted set, and it has at least two columns.
  explicit Stations(const WantedColumns& wanted);

  int width() const { return width_; }
  bool LeadTo(const WantedColumns& wanted) const;

  // A set comes after its subsets, and adding one column to two sets keeps their order. That is
  // numeric order, if each column is the bit of its DepthOf.
  std::span<const Station> all() const { return all_; }
  std::span<const Station> OfSize(size_t size) const { return by_size_[size]; }

  std::span<const ColumnPair> PairsOf(const Station& station) const {
    return {pairs_.data() + station.first_pair, pairs_.data() + station.end_pair};
  }

  // Each distinct wanted set has a *place*, in the same order.
  size_t places() const { return places_; }
  uint16_t PlaceOf(HalfSet set) const { return place_of_set_[set]; }

 private:
  Station StationAt(HalfSet columns, const WantedColumns& wanted) const;
  void AddPairs(Station& station, const WantedColumns& wanted);

  int width_;
  std::vector<uint32_t> reaching_;
  std::vector<Station> all_;
  std::vector<std::vector<Station>> by_size_;
  std::vector<ColumnPair> pairs_;
  std::vector<uint16_t> place_of_set_;
  size_t places_ = 0;
};

}  // namespace nqueens::color::stems
