// With --db a count is a campaign, and otherwise it runs locally.
#include <filesystem>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/commands/commands.h"
#include "client/count/campaign_count.h"
#include "client/count/local_count.h"
#include "client/options/choices.h"
#include "client/output/answer_list.h"
#include "client/output/heat_map.h"
#include "client/output/progress.h"
#include "client/output/views.h"
#include "client/restart.h"
#include "client/signals.h"
#include "server/limits.h"

namespace nqueens {
namespace {

using Counter = std::function<absl::StatusOr<v1::Campaign>(const Problem&)>;

void PrintShard(const v1::Campaign& part, Portion shard, bool as_json) {
  const Json json = {{"problem", Title(part)},
                     {"shard", shard.index},
                     {"shards", shard.parts},
                     {"count", part.count()},
                     {"elapsed_seconds", part.elapsed_seconds()},
                     {"checks", ToJson(part.checks())}};
  std::cout << (as_json ? OneLine(json) : part.count()) << '\n';
}

bool CanBeReadAgain(const Options& options) {
  const auto is_file = [](const std::string& path) {
    std::error_code ignored;
    return path.empty() || std::filesystem::is_regular_file(path, ignored);
  };
  return is_file(options.what.board_file) && std::ranges::all_of(options.from, is_file);
}

// Several get a line each; for a range, as in a b-file of the OEIS.
absl::Status CountAndPrint(const Questions& questions, const Counter& count,
                           const Options& options) {
  if (questions.size() == 1 && (options.shard || !options.what.last_n)) {
    ASSIGN_OR_RETURN(v1::Campaign campaign, count(questions.ProblemOf(questions.boards().front())));
    if (options.database.empty()) campaign.set_id(1);
    if (!options.shard) return PrintOutcome(campaign, options);
    PrintShard(campaign, *options.shard, options.json);
    return absl::OkStatus();
  }
  AnswerList answers(options.json, true);
  for (const Constraints& board : questions.boards()) {
    ASSIGN_OR_RETURN(const v1::Campaign campaign, count(questions.ProblemOf(board)));
    RETURN_IF_ERROR(CheckOutcome(campaign));
    const auto& counts = options.what.by_square ? campaign.by_square() : campaign.by_column();
    const std::string text = counts.empty() ? campaign.count() : absl::StrJoin(counts, " ");
    answers.Add(options.json          ? OneLine(ToJson(campaign))
                : options.what.last_n ? absl::StrCat(board.n, " ", text)
                                      : text);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status RunCount(const Options& given) {
  Options options = given;
  options.fresh = given.fresh && !WasRestarted();
  RETURN_IF_ERROR(CheckText("--name", options.worker_name, kMaxNameBytes));
  ASSIGN_OR_RETURN(const Questions questions, Questions::Choose(options.what, options.how.kernel));
  if (questions.size() > 1 && !(options.ledger.empty() && options.from.empty()))
    return absl::InvalidArgumentError(absl::StrCat(options.from.empty() ? "--ledger" : "--from",
                                                   " takes one board, not ", questions.size()));
  if (options.format == "svg" &&
      (!options.what.by_square || options.what.last_n || questions.size() > 1 || options.shard))
    return absl::InvalidArgumentError(kSvgNeedsSquares);
  ASSIGN_OR_RETURN(const HowOptions how, SparingGpus(options.how, questions));
  ASSIGN_OR_RETURN(const std::vector<Device> devices, ChooseTestedDevices(how));
  CatchStopSignals();
  if (questions.size() == 1 && CanBeReadAgain(options)) AllowRestart();
  if (!options.database.empty()) {
    ASSIGN_OR_RETURN(const auto counter, CampaignCounter::Open(options, devices));
    return CountAndPrint(
        questions, [&](const Problem& problem) { return counter->Run(problem); }, options);
  }
  SavedCounts saved(options);
  RETURN_IF_ERROR(CountAndPrint(
      questions,
      [&](const Problem& problem) { return CountLocally(problem, devices, options, saved); },
      options));
  // An answer that reached nobody is kept.
  if (std::cout.flush()) saved.RemoveFinished();
  return absl::OkStatus();
}

}  // namespace nqueens
