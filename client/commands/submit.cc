#include "absl/strings/str_cat.h"
#include "client/commands/commands.h"
#include "client/options/choices.h"
#include "client/output/answer_list.h"
#include "client/output/format.h"
#include "client/output/progress.h"
#include "client/output/views.h"
#include "client/pooling.h"
#include "client/remote/campaign_client.h"
#include "kernels/base/status_macros.h"
#include "proto/convert.h"

namespace nqueens {

namespace {

v1::SubmitCampaignRequest RequestFor(const Problem& problem, const Options& options) {
  v1::SubmitCampaignRequest request;
  *request.mutable_problem() = ToMessage(problem);
  request.set_priority(options.priority);
  if (options.verify_percent) request.set_verify_percent(*options.verify_percent);
  return request;
}

absl::Status ImportAll(const CampaignClient& client, int64_t id, Pool& pool,
                       const Selection& selection) {
  constexpr size_t kBytesAtOnce = 1 << 20;
  v1::ImportResultsRequest request;
  request.set_campaign_id(id);
  size_t bytes = 0;
  RETURN_IF_ERROR(pool.ForEach(selection, [&](const v1::Result& result) {
    bytes += (*request.add_results() = result).ByteSizeLong();
    if (bytes < kBytesAtOnce) return absl::OkStatus();
    const absl::Status status = client.Import(request);
    request.clear_results();
    bytes = 0;
    return status;
  }));
  return client.Import(request);
}

// The campaign is paused until it has them all, so that no worker takes their work.
absl::StatusOr<v1::Campaign> SubmitFrom(const CampaignClient& client, const Problem& asked,
                                        const Options& options) {
  Pool pool(options.without);
  ASSIGN_OR_RETURN(const Problem problem, ReadFrom(options, asked, pool));
  ASSIGN_OR_RETURN(const Selection selection, pool.Select(problem));
  if (problem.has_plain_terms)
    return absl::InvalidArgumentError(
        "a campaign cannot be cut as these ledgers of the first release are; use `count` with "
        "--from");
  v1::SubmitCampaignRequest request = RequestFor(problem, options);
  request.set_paused(true);
  ASSIGN_OR_RETURN(const v1::Campaign campaign, client.Submit(request));
  if (const absl::Status status = ImportAll(client, campaign.id(), pool, selection); !status.ok()) {
    client.Cancel(campaign.id()).IgnoreError();
    if (!absl::IsUnimplemented(status)) return status;
    return absl::FailedPreconditionError("the coordinator is too old for --from; upgrade it");
  }
  TellOfSetAside(selection);
  Tell(absl::StrCat("It starts with ", selection.results, " results, which have ",
                    FormatProgress(selection.share), " of the work."));
  // With nothing left to count, it may be done already.
  const absl::StatusOr<v1::Campaign> resumed = client.Resume(campaign.id());
  return absl::IsFailedPrecondition(resumed.status()) ? client.Get(campaign.id()) : resumed;
}

}  // namespace

absl::Status RunSubmit(const Options& options) {
  ASSIGN_OR_RETURN(const Questions questions, Questions::Choose(options.what));
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  if (questions.size() > 1 && !options.from.empty())
    return absl::InvalidArgumentError(
        absl::StrCat("--from takes one board, not ", questions.size()));
  AnswerList answers(options.json, questions.size() > 1 || options.what.last_n);
  for (const Constraints& board : questions.boards()) {
    const Problem problem = questions.ProblemOf(board);
    ASSIGN_OR_RETURN(const v1::Campaign campaign, options.from.empty()
                                                      ? client.Submit(RequestFor(problem, options))
                                                      : SubmitFrom(client, problem, options));
    answers.Add(options.json ? OneLine(ToJson(campaign)) : std::to_string(campaign.id()));
  }
  return absl::OkStatus();
}

}  // namespace nqueens
