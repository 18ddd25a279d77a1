#include <filesystem>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/commands/commands.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/json.h"
#include "client/output/progress.h"
#include "client/pooling.h"
#include "client/signals.h"
#include "kernels/base/status_macros.h"
#include "ledger/audit.h"
#include "ledger/comparison.h"

namespace nqueens {
namespace {

Count CountOf(const Totals& totals) { return totals.answer ? totals.answer->count : totals.sum; }

Json JsonOf(const Audit& audit) {
  const Totals& totals = audit.file().totals;
  Json json = {{"problem", Describe(totals.problem)},
               {"complete", totals.answer.has_value()},
               {"count", CountOf(totals).ToString()},
               {"coverage", totals.coverage},
               {"pieces", totals.claims},
               {"recounted", audit.recounted().size()},
               {"recounted_share", audit.recounted_share()},
               {"too_heavy", audit.sample().too_heavy()},
               {"recounted_results", Json::array()}};
  for (const Piece& piece : audit.recounted())
    json["recounted_results"].push_back(absl::StrCat(piece.claim.id));
  if (const std::optional<search::Guess>& guess = audit.guess())
    json["monte_carlo"] = {{"solutions", guess->solutions},
                           {"standard_error", guess->standard_error}};
  if (!totals.note.empty()) json["note"] = totals.note;
  return json;
}

void Summarize(const Audit& audit, uint64_t seed) {
  const Totals& totals = audit.file().totals;
  Tell(absl::StrCat(
      Describe(totals.problem), ": ", totals.claims, " pieces, none twice, which cover ",
      totals.answer ? "the whole count; its checks hold."
                    : FormatProgress(totals.coverage) + " of the work; this sum is PARTIAL."));
  if (const std::optional<search::Guess>& guess = audit.guess())
    Tell(absl::StrFormat("A Monte Carlo estimate agrees: %.5g, with a standard error of %.2g.",
                         guess->solutions, guess->standard_error));
  if (audit.recounted().empty()) return Tell("Nothing was counted again.");
  const auto name = [](std::string* out, const Piece& piece) {
    absl::StrAppend(out, piece.claim.name,
                    piece.section ? absl::StrCat(" (section ", *piece.section, ")") : "");
  };
  Tell(absl::StrFormat("%d counted again (%.3g%% of its work), and right, with seed %d: %s.",
                       audit.recounted().size(), 100 * audit.recounted_share(), seed,
                       absl::StrJoin(audit.recounted(), ", ", name)));
  if (const std::optional<int64_t> example = audit.sample().heavy_example()) {
    Tell(absl::StrCat(audit.sample().too_heavy(),
                      " were too heavy to be picked whole; raise --sample-seconds, or take one in "
                      "parts: --result ",
                      *example, " --part I/K."));
  }
}

absl::Status AuditFiles(const Options& options, const Recounter& recounter) {
  AuditOptions wishes = {.n = options.what.n,
                         .sample_seconds = options.sample_seconds,
                         .seed = options.seed.value_or(std::random_device()())};
  wishes.sample = options.sample.value_or(wishes.sample);
  std::vector<Audit> audits;
  for (const std::string& path : {options.file, options.second_file}) {
    if (path.empty()) continue;
    ASSIGN_OR_RETURN(Audit audit, Audit::Read(path, wishes));
    audits.push_back(std::move(audit));
  }
  Agreement agreement = Agreement::kInAll;
  if (audits.size() > 1) {
    ASSIGN_OR_RETURN(agreement, Compare({audits[0].file(), audits[1].file()},
                                        options.recount ? &recounter : nullptr));
  }
  std::map<int, Count> by_color;
  if (options.by_color) {
    ASSIGN_OR_RETURN(by_color, audits[0].ByColor());
  }
  for (Audit& audit : audits) RETURN_IF_ERROR(audit.Check(recounter));

  const Totals& totals = audits[0].file().totals;
  Json json = JsonOf(audits[0]);
  json["seed"] = wishes.seed;
  std::string text =
      (totals.answer ? CountOf(totals).ToString() : PartialSum(totals.sum, totals.coverage)) + "\n";
  if (options.by_color) {
    text.clear();
    json["by_color"] = Json::array();
  }
  for (const auto& [queens, count] : by_color) {
    absl::StrAppend(&text, queens, " ", count.ToString(), "\n");
    json["by_color"].push_back({{"queens", queens}, {"count", count.ToString()}});
  }
  if (audits.size() > 1) json["second"] = JsonOf(audits[1]);
  std::cout << (options.json ? OneLine(json) + "\n" : text) << std::flush;
  for (const Audit& audit : audits) {
    if (!options.json) Summarize(audit, wishes.seed);
    if (const std::string& note = audit.file().totals.note; !note.empty())
      Tell("WARNING: " + note +
           ", though every result is confirmed: THE PUBLISHED VALUE MAY BE WRONG.");
  }
  constexpr std::array kHowClosely = {"", ", also by color", ", also by section"};
  if (audits.size() > 1 && !options.json)
    Tell(absl::StrCat("The two counts agree", kHowClosely[static_cast<size_t>(agreement)], "."));
  return absl::OkStatus();
}

Spans PortionOf(const Claim& claim, Portion portion) {
  const Weight each = WeighAll(*claim.planner, claim.work) / static_cast<double>(portion.parts);
  Spans rest = claim.work;
  for (int64_t left = portion.parts - 1; left > 0; --left) {
    Spans front = TakeFront(
        *claim.planner, WeighAll(*claim.planner, rest) - each * static_cast<double>(left), rest);
    if (left == portion.parts - 1 - portion.index) return front;
    if (rest.empty()) break;
  }
  return rest;
}

absl::Status AuditResult(const Options& options, const Recounter& recounter) {
  std::optional<Claim> found;
  const auto find = [&](const Claim& claim) {
    if (claim.id == options.result) found = claim;
  };
  ASSIGN_OR_RETURN(const Totals totals,
                   AddUpFile(options.file, {.n = options.what.n, .id = options.result}, find));
  if (!found)
    return absl::NotFoundError(
        absl::StrCat(options.file, " has no result ", *options.result, " that counts"));
  Count count = found->count;
  const Portion part = options.part.value_or(Portion());
  if (part.parts == 1) {
    RETURN_IF_ERROR(Verify(std::array{Piece{*found}}, {options.file, totals}, recounter));
  } else {
    found->work = PortionOf(*found, part);
    ASSIGN_OR_RETURN(const LocalTake take, Recount(*found, recounter));
    count = take.progress.count;
    std::cerr << "All " << part.parts << " parts, from one build, must add up to " << found->count
              << ".\n";
  }
  std::cout << (options.json
                    ? OneLine({{"count", count.ToString()}, {"claimed", found->count.ToString()}})
                    : count.ToString())
            << '\n';
  return absl::OkStatus();
}

}  // namespace

absl::Status RunAudit(const Options& options) {
  const auto is_pipe = [](const std::string& path) {
    std::error_code ignored;
    return path == "-" || std::filesystem::is_other(path, ignored);
  };
  if (options.recount && (is_pipe(options.file) || is_pipe(options.second_file))) {
    return absl::InvalidArgumentError("--recount reads the ledgers twice, so they must be files");
  }
  ASSIGN_OR_RETURN(const std::vector<Device> devices, ChooseTestedDevices(options.how));
  std::optional<ProgressBar> bar;
  const auto watch = [&](const Problem& problem, double share) {
    if (share >= 1) return bar.reset();
    (bar ? *bar : bar.emplace()).Show(problem, Count(), share);
  };
  const Recounter recounter = {devices, watch, WasAskedToStop};
  return options.result ? AuditResult(options, recounter) : AuditFiles(options, recounter);
}

}  // namespace nqueens
