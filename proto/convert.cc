#include "proto/convert.h"

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"

namespace nqueens {

v1::Method ToMessage(Method method) {
  return method == Method::kColor ? v1::METHOD_COLOR : v1::METHOD_SEARCH;
}

v1::Problem ToMessage(const Problem& problem) {
  v1::Problem message;
  message.set_n(problem.n);
  message.set_method(ToMessage(problem.method));
  if (problem.chunk) message.set_chunk(*problem.chunk);
  if (problem.row_set) message.set_row_set(*problem.row_set);
  return message;
}

v1::Batch ToMessage(const Spans& spans) {
  v1::Batch message;
  for (const Span& span : spans) {
    v1::Span& added = *message.add_spans();
    added.set_begin(span.begin);
    added.set_end(span.end);
  }
  return message;
}

absl::StatusOr<Problem> FromMessage(const v1::Problem& message) {
  // Ignoring a newer release's field would count something else than what was asked.
  if (!v1::Method_IsValid(message.method()) ||
      !v1::Problem::GetReflection()->GetUnknownFields(message).empty()) {
    return absl::InvalidArgumentError(
        "this release does not know that kind of problem; upgrade it");
  }
  Problem problem{message.n(),
                  message.method() == v1::METHOD_SEARCH ? Method::kSearch : Method::kColor};
  if (message.has_chunk()) problem.chunk = message.chunk();
  if (message.has_row_set()) problem.row_set = message.row_set();
  return problem;
}

absl::StatusOr<Spans> FromMessage(const v1::Batch& message, const Planner& planner) {
  Spans spans;
  for (const v1::Span& span : message.spans()) {
    if (!planner.Accepts(span.begin()) || !planner.Accepts(span.end())) {
      return absl::InvalidArgumentError("a subproblem has a position that its problem lacks");
    }
    spans.push_back({span.begin(), span.end()});
  }
  if (!IsTidy(spans)) {
    return absl::InvalidArgumentError("subproblems must be sorted, apart and not empty");
  }
  return spans;
}

std::string NameOf(v1::CampaignState state) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::CampaignState_Name(state), "CAMPAIGN_STATE_"));
}

}  // namespace nqueens
