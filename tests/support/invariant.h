#pragma once

#include "kernels/answer.h"
#include "server/store/store.h"
#include "tests/support/counting.h"

namespace nqueens {

// Checks on disk that done + leased + pending covers each part of a campaign exactly once, and that
// its sums are those of its results. `wholes` has the span of each part.
inline void ExpectExactCover(Store& store, CampaignId id, const Spans& wholes) {
  std::vector<Spans> left;
  for (const Span& whole : wholes) left.push_back({whole});
  const auto cover = [&](int part, const Spans& spans) {
    EXPECT_TRUE(Contains(left.at(part), spans)) << "work is there twice";
    left[part] = Subtract(left[part], spans);
  };
  std::vector<Count> sums(wholes.size());
  for (const ResultRecord& result : ValueOf(store.ListResults(id, 0, INT64_MAX))) {
    if (result.standing == v1::STANDING_TAKEN_BACK) continue;
    cover(result.part, result.spans);
    sums[result.part] += result.run.count;
  }
  const Snapshot snapshot = ValueOf(store.Load());
  for (const BatchRecord& batch : snapshot.batches) {
    if (batch.campaign == id && batch.checked == kNoResult) cover(batch.part, batch.spans);
  }
  for (const Spans& rest : left) EXPECT_TRUE(rest.empty()) << "work is missing";
  EXPECT_EQ(snapshot.campaigns.at(id - 1).sums, sums);
}

inline Spans WholesOf(const Problem& problem) {
  Spans wholes;
  for (const Problem& part : PartsOf(problem)) wholes.push_back(WholeOf(part).front());
  return wholes;
}

}  // namespace nqueens
