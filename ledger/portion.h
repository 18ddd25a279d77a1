#pragma once

#include <cstdint>

#include "nqueens/v1/result.pb.h"

namespace nqueens {

// Part `index`, from 0, of `parts`.
struct Portion {
  static constexpr int64_t kMostParts = 100'000;

  int64_t index = 0;
  int64_t parts = 1;
  bool is_rest = false;  // Whether it is a shard of what other ledgers leave.

  bool IsValid() const { return index >= 0 && index < parts && parts <= kMostParts; }
  bool operator==(const Portion& other) const = default;
};

inline v1::Shard ToMessage(Portion portion) {
  v1::Shard shard;
  shard.set_index(portion.index);
  shard.set_shards(portion.parts);
  shard.set_rest(portion.is_rest);
  return shard;
}

}  // namespace nqueens
