#include "client/commands/commands.h"
#include "client/options/choices.h"
#include "client/output/answer_list.h"
#include "client/output/views.h"
#include "client/remote/campaign_client.h"
#include "kernels/base/status_macros.h"
#include "proto/convert.h"

namespace nqueens {

namespace {

v1::SubmitCampaignRequest RequestFor(const Problem& problem, const Options& options) {
  v1::SubmitCampaignRequest request;
  *request.mutable_problem() = ToMessage(problem);
  // Unless one was named, the coordinator picks the cut, from those that it knows.
  if (!options.what.cut) {
    *request.mutable_problem() = ToMessage(WithCut(problem, Cut::kFamilies));
    request.mutable_problem()->clear_families();
  }
  request.set_priority(options.priority);
  if (options.verify_percent) request.set_verify_percent(*options.verify_percent);
  return request;
}

}  // namespace

absl::Status RunSubmit(const Options& options) {
  ASSIGN_OR_RETURN(const Questions questions, Questions::Choose(options.what));
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  AnswerList answers(options.json, questions.size() > 1 || options.what.last_n);
  for (const Constraints& board : questions.boards()) {
    ASSIGN_OR_RETURN(const v1::Campaign campaign,
                     client.Submit(RequestFor(questions.ProblemOf(board), options)));
    answers.Add(options.json ? OneLine(ToJson(campaign)) : std::to_string(campaign.id()));
  }
  return absl::OkStatus();
}

}  // namespace nqueens
