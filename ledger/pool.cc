#include "ledger/pool.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/strip.h"
#include "disk/home.h"
#include "disk/ownership.h"
#include "kernels/runtime/coverage.h"
#include "ledger/origin.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

// Each costs a pass over all results.
constexpr size_t kMostOrders = 16;

}  // namespace

Pool::Pool(std::vector<std::string> without, const std::string& scratch)
    : spool_(scratch.empty() ? ScratchFolder() + "/nqueens-results" : scratch) {
  for (std::string& name : without) without_.emplace(std::move(name), false);
}

absl::Status Pool::AddAll(const std::vector<std::string>& paths) {
  for (const std::string& path : paths) {
    const absl::string_view owned = absl::StripSuffix(path, Ownership::kSuffix);
    std::error_code ignored;
    if (owned != path && std::filesystem::exists(std::string(owned), ignored)) continue;
    RETURN_IF_ERROR(Add(path, false));
  }
  for (const auto& [name, was_found] : without_) {
    if (was_found) continue;
    return absl::InvalidArgumentError(absl::StrCat("--without: these ledgers have no machine '",
                                                   name, "'; `nqueens report` lists theirs"));
  }
  return absl::OkStatus();
}

Pool::Word Pool::WordOf(int part, const v1::Batch& work, const std::string& count, size_t source) {
  const std::hash<std::string> hash;
  return {hash(work.SerializeAsString()) + part, static_cast<uint32_t>(hash(count)),
          static_cast<uint32_t>(source)};
}

bool Pool::IsLeftOut(const v1::Run& run) {
  bool is_named = false;
  for (auto& [name, was_found] : without_) {
    if (name == run.worker().name() || name == run.worker().machine()) was_found = is_named = true;
  }
  return is_named;
}

absl::Status Pool::Add(const std::string& path, bool is_own) {
  Source source = {
      .path = path, .is_own = is_own, .stretch = {spool_.size()}, .first_result = results_};
  absl::Status spooled;
  int64_t disputed = 0;
  const auto add = [&](const Claim& claim) {
    v1::Result result = *claim.result;
    const bool is_left_out = !is_own && IsLeftOut(result.run());
    bool is_confirmed = false;
    result.clear_checks();
    for (const v1::Run& check : claim.result->checks()) {
      if (IsLeftOut(check)) continue;
      *result.add_checks() = check;
      is_confirmed |=
          result.standing() == v1::STANDING_CONFIRMED && Count::Parse(check.count()) == claim.count;
    }
    if (is_left_out || claim.is_disputed) {
      ++(is_left_out ? source.left_out : disputed);
      source.weight -= WeighAll(*claim.planner, claim.work);
      return;
    }
    if (!is_confirmed) result.clear_checks();
    result.set_standing(is_confirmed ? v1::STANDING_CONFIRMED : v1::STANDING_UNCHECKED);
    result.mutable_run()->set_count(claim.count.ToString());
    const Word word = WordOf(result.part(), result.work(), result.run().count(), 0);
    source.digest += word.work + word.count;
    if (results_++ == source.first_result) source.first_digest = source.digest;
    spooled.Update(spool_.Add(result));
  };
  ASSIGN_OR_RETURN(Input input, Input::Open(path));
  ASSIGN_OR_RETURN(const std::optional<Totals> totals, AddUpShard(input, path, add));
  if (!totals || !spooled.ok()) return spooled;
  source.problem = std::ranges::find(problems_, totals->problem) - problems_.begin();
  if (source.problem == problems_.size()) problems_.push_back(totals->problem);
  source.shard = totals->shard;
  source.has_end = totals->has_end;
  source.stretch.end = spool_.size();
  source.weight += totals->weight;
  source.checks = totals->campaign.checks();
  source.checks.set_disputed(disputed);
  source.campaign_uid = totals->campaign.uid();
  for (int part = 0; part < std::ssize(totals->sums) && source.left_out + disputed == 0; ++part)
    source.words.push_back(WordOf(part, ToMessage(totals->covered[part]),
                                  totals->sums[part].ToString(), sources_.size()));
  sources_.push_back(std::move(source));
  return absl::OkStatus();
}

std::vector<std::string> Pool::paths() const {
  std::vector<std::string> all(sources_.size());
  std::ranges::transform(sources_, all.begin(), &Source::path);
  return all;
}

absl::StatusOr<Problem> Pool::OnlyProblem() const {
  if (problems_.empty()) return absl::FailedPreconditionError("none of these shards has begun");
  if (problems_.size() == 1) return problems_.front();
  return absl::InvalidArgumentError(
      absl::StrCat(std::ranges::find(sources_, 1, &Source::problem)->path, " is of another count (",
                   DescribeWithCut(problems_[1]), ") than ", sources_.front().path, " (",
                   DescribeWithCut(problems_[0]), ")"));
}

// The shards of one dealing are a group, and any other ledger is one by itself. The own one is
// first.
std::vector<Pool::Group> Pool::GroupsOf(const Problem& problem) const {
  std::map<std::tuple<bool, bool, int64_t, uint64_t>, Group> by_kind;
  for (const Source& source : sources_) {
    if (problems_[source.problem] != problem) continue;
    const Portion shard = source.shard.value_or(Portion());
    by_kind[{!source.is_own, shard.is_rest, shard.parts,
             shard.parts == 1 ? source.first_digest : 0}]
        .push_back(&source);
  }
  std::vector<Group> groups;
  for (auto& [kind, group] : by_kind) {
    std::ranges::sort(group, {}, [](const Source* source) {
      return std::tuple(source->shard.value_or(Portion()).index, -source->weight, source->digest);
    });
    groups.push_back(std::move(group));
  }
  return groups;
}

// Takes each result that overlaps none before it: the own ones, then the `first` group's, then the
// others'. A later ledger that overlaps nothing taken changes none of these choices, wherever it
// goes.
absl::StatusOr<Selection> Pool::Take(const Problem& problem, const std::vector<Group>& groups,
                                     size_t first) {
  Selection selection = {problem};
  ASSIGN_OR_RETURN(selection.parts, WholePartsOf(problem));
  selection.sums.resize(selection.parts.size());
  selection.is_taken.resize(results_);
  Group order;
  for (size_t i = 0; i < groups.size(); ++i)
    order.insert(i == first ? order.begin() : order.end(), groups[i].begin(), groups[i].end());
  std::ranges::stable_partition(order, &Source::is_own);
  std::vector<Coverage> covered(selection.parts.size());
  Weight offered = 0;
  for (const Source* source : order) {
    offered += source->weight;
    size_t index = source->first_result;
    RETURN_IF_ERROR(spool_.ForEach(source->stretch, [&](const v1::Result& result) {
      Coverage& coverage = covered[result.part()];
      const auto& spans = result.work().spans();
      const bool overlaps = std::ranges::any_of(spans, [&](const v1::Span& span) {
        return coverage.Overlaps({span.begin(), span.end()});
      });
      selection.is_taken[index++] = !overlaps;
      ++(overlaps ? selection.overlapping : selection.results);
      if (overlaps) return absl::OkStatus();
      for (const v1::Span& span : spans) coverage.Add({span.begin(), span.end()});
      selection.sums[result.part()] += Count::Parse(result.run().count()).value_or(Count());
      return absl::OkStatus();
    }));
  }
  Weight taken = 0;
  Weight whole = 0;
  bool is_whole = true;
  for (size_t i = 0; i < covered.size(); ++i) {
    LocalPart& part = selection.parts[i];
    whole += WeighAll(*part.planner, part.work);
    const Spans all = std::exchange(part.work, covered[i].spans());
    is_whole &= part.work == all;
    taken += WeighAll(*part.planner, part.work);
  }
  selection.share = is_whole ? 1 : std::min(kNearlyAll, whole > 0 ? taken / whole : 0);
  if (selection.overlapping > 0 && whole > 0)
    selection.overlapping_share = std::max(0.0, offered - taken) / whole;
  return selection;
}

absl::StatusOr<Selection> Pool::Select(const Problem& problem) {
  const std::vector<Group> groups = GroupsOf(problem);
  ASSIGN_OR_RETURN(Selection best, Take(problem, groups, 0));
  if (best.overlapping > 0) {
    std::deque<Word> words;
    for (size_t first = 0; first < std::min(groups.size(), kMostOrders); ++first) {
      ASSIGN_OR_RETURN(Selection other, first == 0 ? best : Take(problem, groups, first));
      for (int part = 0; part < std::ssize(other.parts); ++part) {
        words.push_back(WordOf(part, ToMessage(other.parts[part].work), other.sums[part].ToString(),
                               sources_.size() + (groups[first].front() - sources_.data())));
      }
      if (other.share > best.share) best = std::move(other);
    }
    RETURN_IF_ERROR(RefuseDisagreement(groups, std::move(words)));
  }
  std::set<std::string> campaigns;
  for (const Group& group : groups) {
    for (const Source* source : group) {
      best.left_out += source->left_out;
      if (!source->campaign_uid.empty() && !campaigns.insert(source->campaign_uid).second) continue;
      best.checks.set_disputed(best.checks.disputed() + source->checks.disputed());
      best.checks.set_disagreements(best.checks.disagreements() + source->checks.disagreements());
      best.checks.set_taken_back(best.checks.taken_back() + source->checks.taken_back());
    }
  }
  return best;
}

// The same work may be that of a result, of a ledger, or of a selection.
absl::Status Pool::RefuseDisagreement(const std::vector<Group>& groups, std::deque<Word> words) {
  for (const Group& group : groups) {
    for (const Source* source : group) {
      words.insert(words.end(), source->words.begin(), source->words.end());
      RETURN_IF_ERROR(spool_.ForEach(source->stretch, [&](const v1::Result& result) {
        words.push_back(
            WordOf(result.part(), result.work(), result.run().count(), source - sources_.data()));
        return absl::OkStatus();
      }));
    }
  }
  std::ranges::sort(words);
  std::optional<std::pair<Word, Word>> clash;
  for (size_t i = 1; i < words.size(); ++i) {
    const std::pair pair(words[i - 1], words[i]);
    if (pair.first.work != pair.second.work || pair.first.count == pair.second.count) continue;
    // Ledgers tell more than selections.
    if (!clash || std::max(pair.first.source, pair.second.source) < sources_.size()) clash = pair;
  }
  if (!clash) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat(Describe(clash->first), " and ", Describe(clash->second),
                                          " DISAGREE on the same work; `nqueens audit` finds the "
                                          "wrong one, and --without leaves out its machine"));
}

std::string Pool::Describe(const Word& word) {
  if (word.source >= sources_.size())
    return "the ledgers that go with " + sources_[word.source - sources_.size()].path;
  std::string text = sources_[word.source].path;
  spool_
      .ForEach(
          sources_[word.source].stretch,
          [&](const v1::Result& result) {
            if (WordOf(result.part(), result.work(), result.run().count(), word.source) == word)
              text =
                  absl::StrCat("result ", result.id(), " of ", text, " (", OriginOf(result), ")");
            return absl::OkStatus();
          })
      .IgnoreError();
  return text;
}

absl::Status Pool::ForEach(const Selection& selection,
                           absl::FunctionRef<absl::Status(v1::Result&)> visit) {
  for (const Group& group : GroupsOf(selection.problem)) {
    for (const Source* source : group) {
      size_t index = source->first_result;
      RETURN_IF_ERROR(spool_.ForEach(source->stretch, [&](v1::Result& result) {
        return selection.is_taken[index++] ? visit(result) : absl::OkStatus();
      }));
    }
  }
  return absl::OkStatus();
}

Dealing Pool::MainDealing() const {
  std::map<std::pair<bool, int64_t>, Dealing> dealings;
  for (const Source& source : sources_) {
    if (!source.shard) continue;
    Dealing& dealing = dealings[{source.shard->is_rest, source.shard->parts}];
    dealing.shards = source.shard->parts;
    dealing.begun.insert(source.shard->index);
    if (source.has_end) dealing.finished.insert(source.shard->index);
  }
  return dealings.empty() ? Dealing() : dealings.rbegin()->second;
}

}  // namespace nqueens
