#include <filesystem>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/commands/commands.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/json.h"
#include "client/output/progress.h"
#include "client/signals.h"
#include "kernels/base/status_macros.h"
#include "kernels/board/published.h"
#include "kernels/color/clusters/clustering.h"
#include "kernels/methods.h"
#include "ledger/comparison.h"
#include "ledger/sample.h"

namespace nqueens {
namespace {

constexpr int64_t kDefaultSample = 3;
constexpr double kDefaultSampleSeconds = 10;
// What a default audit spends on one result, if all are heavier than that.
constexpr double kLongestRecountSeconds = 600;

// A chunk file lacks the symmetric solutions. Where they would take long to count, their published
// numbers serve, since they only check the sum.
absl::Status CheckChunkSum(const Totals& totals, const Recounter& recounter) {
  std::vector<Count> sums = {totals.sum};
  for (const Problem& part : totals.missing_parts) {
    ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(part));
    const std::optional<Count> published = PublishedCount(part);
    if (published && planner->Weigh(planner->Whole()) > 2) {
      sums.push_back(*published);
    } else {
      ASSIGN_OR_RETURN(const Recounted found,
                       Recount({"", part, planner}, {planner->Whole()}, recounter));
      sums.push_back(found.count);
    }
  }
  return Conclude(totals.problem, sums).status();
}

// The audit of one file.
class FileAudit {
 public:
  FileAudit(const Options& options, std::string path)
      : options_(options),
        path_(std::move(path)),
        sample_(options.sample.value_or(kDefaultSample), SampleSeconds()) {}

  absl::StatusOr<CountInFile> Read() {
    ASSIGN_OR_RETURN(totals_, AddUpFile(path_, options_.what.n,
                                        [&](const Claim& claim) { sample_.Offer(claim); }));
    return CountInFile{path_, totals_};
  }

  absl::Status Check(const Recounter& recounter) {
    RETURN_IF_ERROR(totals_.flaw);
    if (!totals_.missing_parts.empty()) RETURN_IF_ERROR(CheckChunkSum(totals_, recounter));
    for (const Piece& piece : PiecesToRecount(recounter)) {
      RETURN_IF_ERROR(Verify(piece, recounter, SampleSeconds()));
      ++recounted_;
      main_recounted_ += piece.claim.IsMain() ? 1 : 0;
      if (totals_.weight > 0) share_ += piece.Weigh() / totals_.weight;
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::map<int, Count>> ByColor() const {
    if (!HasUnits(totals_.problem.cut) || !totals_.subtotals) {
      return absl::InvalidArgumentError(
          path_ + " has no subtotals; --by-color needs a count in the clusters or transposed cut");
    }
    if (!totals_.answer) return absl::FailedPreconditionError(path_ + " is not a whole count");
    return color::SolutionsByWhiteQueens(totals_.problem.n, *totals_.subtotals);
  }

  Count count() const { return totals_.answer ? totals_.answer->count : totals_.sum; }

  Json ToJson() const {
    Json json = {{"problem", Describe(totals_.problem)},
                 {"complete", totals_.answer.has_value()},
                 {"count", count().ToString()},
                 {"coverage", totals_.coverage},
                 {"pieces", totals_.claims},
                 {"recounted", recounted_},
                 {"recounted_share", std::min(1.0, share_)},
                 {"too_heavy", sample_.too_heavy()}};
    if (!totals_.note.empty()) json["note"] = totals_.note;
    return json;
  }

  void Summarize() const {
    std::cerr << Describe(totals_.problem) << ": " << totals_.claims
              << " pieces, none twice, which cover "
              << (totals_.answer
                      ? "the whole count; its checks hold"
                      : FormatProgress(totals_.coverage) + " of the work; this sum is PARTIAL")
              << ". " << recounted_
              << absl::StrFormat(" counted again (%.3g%% of its work), and right.\n", 100 * share_);
    if (const std::optional<int64_t> example = sample_.heavy_example()) {
      std::cerr << sample_.too_heavy()
                << " were too heavy to be picked whole; raise --sample-seconds, or take one in "
                   "parts: --result "
                << *example << " --part I/K.\n";
    }
  }

  void Warn() const {
    if (main_recounted_ == 0) {
      std::cerr << "WARNING: nothing in " << Printable(path_)
                << (recounted_ == 0 ? "" : " but symmetric solutions")
                << " was counted again, so only its sums were checked." << advice_ << '\n';
    }
    if (!totals_.note.empty())
      std::cerr << "WARNING: " << totals_.note
                << ", though every result is confirmed: THE PUBLISHED VALUE MAY BE WRONG.\n";
  }

 private:
  double SampleSeconds() const { return options_.sample_seconds.value_or(kDefaultSampleSeconds); }

  std::vector<Piece> PiecesToRecount(const Recounter& recounter) {
    std::vector<Piece> pieces = sample_.Picked();
    const std::optional<Piece> lightest = sample_.LightestPassedOver();
    if (!lightest || options_.sample_seconds) return pieces;
    // A GPU's speed is not known before it has counted, so it is taken for one core.
    const double seconds = lightest->Weigh() / recounter.devices.back().slots;
    if (seconds <= kLongestRecountSeconds) {
      pieces.push_back(*lightest);
    } else {
      std::erase_if(pieces, [](const Piece& piece) { return piece.claim.IsMain(); });
      advice_ = absl::StrCat(" Its lightest result with solutions would take about ",
                             FormatDuration(seconds), ": --result ", lightest->claim.id, ".");
    }
    return pieces;
  }

  const Options& options_;
  std::string path_;
  ClaimSample sample_;
  Totals totals_;
  int64_t recounted_ = 0;
  int64_t main_recounted_ = 0;
  double share_ = 0;
  std::string advice_;
};

absl::Status AuditFiles(const Options& options, const Recounter& recounter) {
  std::vector<FileAudit> audits = {{options, options.file}};
  ASSIGN_OR_RETURN(const CountInFile first, audits[0].Read());
  if (!options.second_file.empty()) {
    ASSIGN_OR_RETURN(const CountInFile second,
                     audits.emplace_back(options, options.second_file).Read());
    RETURN_IF_ERROR(Compare({first, second}, options.recount ? &recounter : nullptr));
  }
  std::map<int, Count> by_color;
  if (options.by_color) {
    ASSIGN_OR_RETURN(by_color, audits[0].ByColor());
  }
  for (FileAudit& audit : audits) RETURN_IF_ERROR(audit.Check(recounter));

  Json json = audits[0].ToJson();
  std::string text = options.by_color ? "" : audits[0].count().ToString() + "\n";
  std::vector<Json> lines;
  for (const auto& [queens, count] : by_color) {
    absl::StrAppend(&text, queens, " ", count.ToString(), "\n");
    lines.push_back({{"queens", queens}, {"count", count.ToString()}});
  }
  if (options.by_color) json["by_color"] = lines;
  if (audits.size() > 1) json["second"] = audits[1].ToJson();
  std::cout << (options.json ? OneLine(json) + "\n" : text);
  for (const FileAudit& audit : audits) {
    if (!options.json) audit.Summarize();
    audit.Warn();
  }
  if (audits.size() > 1 && !options.json) std::cerr << "The two counts agree.\n";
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
  RETURN_IF_ERROR(AddUpFile(options.file, options.what.n, [&](const Claim& claim) {
                    if (claim.id == options.result) found = claim;
                  }).status());
  if (!found)
    return absl::NotFoundError(
        absl::StrCat(options.file, " has no result ", *options.result, " that counts"));
  Count count = found->count;
  const Portion part = options.part.value_or(Portion());
  if (part.parts == 1) {
    RETURN_IF_ERROR(Verify({*found}, recounter));
  } else {
    ASSIGN_OR_RETURN(const Recounted recounted,
                     Recount(*found, PortionOf(*found, part), recounter));
    count = recounted.count;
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
