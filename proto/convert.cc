#include "proto/convert.h"

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "absl/time/time.h"
#include "kernels/base/status_macros.h"
#include "kernels/methods.h"
#include "kernels/runtime/choice.h"

namespace nqueens {

// The two enums list the methods in the same order.
v1::Method ToMessage(Method method) {
  return static_cast<v1::Method>(v1::METHOD_COLOR + static_cast<int>(method));
}

v1::Problem ToMessage(const Problem& problem) {
  v1::Problem message;
  message.set_n(problem.n);
  message.set_method(ToMessage(problem.method));
  if (problem.chunk) message.set_chunk(*problem.chunk);
  if (problem.row_set) message.set_row_set(*problem.row_set);
  if (problem.white_rows) message.set_white_rows(*problem.white_rows);
  message.mutable_blocked()->Add(problem.blocked.begin(), problem.blocked.end());
  message.set_wanted(static_cast<v1::Wanted>(problem.wanted));
  message.set_families(CountsFamilies(problem));
  message.set_cut(static_cast<v1::Cut>(problem.cut));
  message.set_outer_lines(problem.outer_lines);
  message.set_width(problem.width);
  message.set_first_square(problem.first_square);
  message.mutable_row_places()->Add(problem.row_places.begin(), problem.row_places.end());
  message.mutable_column_places()->Add(problem.column_places.begin(), problem.column_places.end());
  return message;
}

v1::Subtotals ToMessage(const Subtotals& subtotals) {
  v1::Subtotals message;
  for (const auto& [section, count] : subtotals) {
    message.add_sections(section);
    message.add_counts(count.ToString());
  }
  return message;
}

absl::StatusOr<Subtotals> FromMessage(const v1::Subtotals& message, Count sum) {
  Subtotals subtotals;
  for (int i = 0; i < std::min(message.sections_size(), message.counts_size()); ++i) {
    if (const std::optional<Count> count = Count::Parse(message.counts(i)))
      subtotals[message.sections(i)] = *count;
  }
  if (std::ssize(subtotals) != std::max(message.sections_size(), message.counts_size())) {
    return absl::InvalidArgumentError("subtotals must have one whole number for each section");
  }
  if (subtotals.empty() || SumOf(subtotals) == sum) return subtotals;
  return absl::DataLossError("it claims " + sum.ToString() + ", but its subtotals make " +
                             SumOf(subtotals).ToString());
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
  if (!v1::Method_IsValid(message.method()) || !v1::Wanted_IsValid(message.wanted()) ||
      !v1::Cut_IsValid(message.cut()) ||
      !v1::Problem::GetReflection()->GetUnknownFields(message).empty()) {
    return absl::InvalidArgumentError(
        "this release does not know that kind of problem; upgrade it");
  }
  Problem problem = {.n = message.n(),
                     .blocked = {message.blocked().begin(), message.blocked().end()},
                     .wanted = static_cast<Wanted>(message.wanted())};
  if (message.method() != v1::METHOD_UNSPECIFIED) {
    problem.method = static_cast<Method>(message.method() - v1::METHOD_COLOR);
  } else {
    problem.method = DefaultMethod(problem);
  }
  if (message.has_chunk()) problem.chunk = message.chunk();
  if (message.has_row_set()) problem.row_set = message.row_set();
  if (message.has_white_rows()) problem.white_rows = message.white_rows();
  problem.cut = static_cast<Cut>(message.cut());
  problem.outer_lines = message.outer_lines();
  problem.width = message.width();
  problem.first_square = message.first_square();
  problem.row_places.assign(message.row_places().begin(), message.row_places().end());
  problem.column_places.assign(message.column_places().begin(), message.column_places().end());
  if (problem.cut != Cut::kFamilies && message.families()) {
    return absl::InvalidArgumentError("a count is cut into families or has another cut, not both");
  }
  problem.has_free_families = IsConstrainedColor(problem) && message.families();
  problem.has_plain_terms = CountsFamilies(problem) && !message.families();
  RETURN_IF_ERROR(CheckProblem(problem));
  return problem;
}

absl::StatusOr<Problem> FromSubmission(v1::Problem message) {
  // Of constrained counts, only parts have families.
  if (message.blocked_size() > 0 || PlacesQueens(static_cast<Wanted>(message.wanted())))
    message.clear_families();
  if (message.cut() != v1::CUT_UNSPECIFIED && message.outer_lines() == 0) {
    message.set_outer_lines(WithCut({message.n()}, static_cast<Cut>(message.cut())).outer_lines);
  }
  ASSIGN_OR_RETURN(const Problem problem, FromMessage(message));
  return problem.has_plain_terms ? WithCut(problem, FastestCut(problem.n)) : problem;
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

v1::KernelOffer ToMessage(const KernelEntry& kernel) {
  v1::KernelOffer offer;
  offer.set_name(kernel.name);
  offer.set_method(ToMessage(kernel.method));
  offer.set_largest_n(kernel.largest_n);
  offer.set_chosen(kernel.is_chosen);
  offer.set_constrained_color(kernel.heeds_obstacles);
  for (const Cut cut : kernel.cuts) offer.add_cuts(static_cast<v1::Cut>(cut));
  return offer;
}

KernelEntry FromMessage(const v1::KernelOffer& offer) {
  KernelEntry kernel = {
      .name = offer.name(),
      .method = static_cast<Method>(offer.method() - v1::METHOD_COLOR),
      .largest_n = offer.largest_n() == 0 ? kMaxConstrainedSize : offer.largest_n(),
      .is_chosen = offer.chosen(),
      .cuts = {},
      .heeds_obstacles = offer.constrained_color()};
  for (const int cut : offer.cuts()) {
    if (v1::Cut_IsValid(cut) && v1::Method_IsValid(offer.method()))
      kernel.cuts.push_back(static_cast<Cut>(cut));
  }
  return kernel;
}

std::string DateText(int64_t date) {
  if (date == 0) return "";
  return absl::FormatTime("%Y-%m-%dT%H:%M:%SZ", absl::FromUnixSeconds(date), absl::UTCTimeZone());
}

int64_t DateOf(const std::string& text) {
  absl::Time time;
  const bool is_date = text.size() == sizeof("2000-01-01T00:00:00Z") - 1 &&
                       absl::ParseTime(absl::RFC3339_sec, text, &time, nullptr);
  return is_date ? absl::ToUnixSeconds(time) : 0;
}

void NoteDevice(const Device& device, v1::WorkerIdentity& identity) {
  identity.set_device(device.name);
  identity.set_model(device.model);
  identity.set_threads(device.kind == Device::Kind::kGpu ? 0 : device.slots);
}

v1::Campaign FinishedCampaign(const Problem& problem, const Answer& answer) {
  v1::Campaign campaign;
  *campaign.mutable_problem() = ToMessage(problem);
  campaign.set_state(v1::CAMPAIGN_STATE_DONE);
  campaign.set_progress(1);
  campaign.set_count(answer.count.ToString());
  for (const Count count : answer.by_column) campaign.add_by_column(count.ToString());
  for (const Count count : answer.by_square) campaign.add_by_square(count.ToString());
  return campaign;
}

v1::Campaign RunningCampaign(const Problem& problem, Count so_far) {
  v1::Campaign campaign;
  *campaign.mutable_problem() = ToMessage(problem);
  campaign.set_state(v1::CAMPAIGN_STATE_RUNNING);
  campaign.set_count(so_far.ToString());
  return campaign;
}

std::string NameOf(v1::CampaignState state) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::CampaignState_Name(state), "CAMPAIGN_STATE_"));
}

}  // namespace nqueens
