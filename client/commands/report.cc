#include "ledger/report.h"

#include <openssl/evp.h>

#include <filesystem>
#include <fstream>
#include <iostream>

#include "absl/strings/escaping.h"
#include "client/commands/commands.h"
#include "client/output/format.h"
#include "client/output/report_view.h"
#include "client/pooling.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

// Empty for a pipe, which cannot be read twice.
absl::StatusOr<std::string> Sha256Of(const std::string& path) {
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_regular_file(path, ignored)) return "";
  const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> hash(EVP_MD_CTX_new(),
                                                                     EVP_MD_CTX_free);
  EVP_DigestInit(hash.get(), EVP_sha256());
  std::ifstream file(path, std::ios::binary);
  for (std::string piece(1 << 16, 0); file.read(piece.data(), std::ssize(piece)).gcount() > 0;)
    EVP_DigestUpdate(hash.get(), piece.data(), file.gcount());
  if (!file.eof()) return absl::UnavailableError("cannot read " + path);
  std::string digest(32, 0);
  EVP_DigestFinal(hash.get(), reinterpret_cast<unsigned char*>(digest.data()), nullptr);
  return absl::BytesToHexString(digest);
}

struct Chapter {
  Json json;
  std::string text;
  absl::Status verdict;
};

absl::StatusOr<Chapter> ReportOn(Pool& pool, const Problem& problem) {
  ASSIGN_OR_RETURN(const Selection selection, pool.Select(problem));
  Report report;
  RETURN_IF_ERROR(pool.ForEach(selection, [&](const v1::Result& result) -> absl::Status {
    const Planner& planner = *selection.parts[result.part()].planner;
    ASSIGN_OR_RETURN(const Spans work, FromMessage(result.work(), planner));
    report.Add(result, WeighAll(planner, work));
    return absl::OkStatus();
  }));
  TellOfSetAside(selection);
  const absl::StatusOr<Answer> answer = Conclude(problem, selection.sums);
  const bool has_answer = selection.is_whole() && answer.ok();
  const Count count = has_answer ? answer->count : SolutionsIn(problem, selection.sums);
  Chapter chapter = {.verdict = selection.is_whole() ? answer.status() : absl::OkStatus()};
  chapter.json = {
      {"problem", Describe(problem)}, {"cut", OrNull(HasCut(problem), NameOf(problem.cut))},
      {"complete", has_answer},       {"count", count.ToString()},
      {"coverage", selection.share},  {"set_aside", selection.overlapping}};
  chapter.json.update(ToJson(report, selection.checks));
  std::vector<std::vector<std::string>> facts = {
      {"Question", DescribeWithCut(problem)},
      {"Answer", has_answer             ? count.ToString()
                 : selection.is_whole() ? "none: the sum fails its checks"
                                        : PartialSum(count, selection.share)}};
  for (const auto& [name, value] : FactsOf(report, selection.checks))
    facts.push_back({name, value});
  chapter.text = FormatTable(facts) + "\n" + FormatTable(TableOf(report)) + "\n";
  return chapter;
}

}  // namespace

absl::Status RunReport(const Options& options) {
  Pool pool(options.without);
  RETURN_IF_ERROR(pool.AddAll(options.files));
  if (pool.problems().empty()) return pool.OnlyProblem().status();
  Chapter all;
  for (const Problem& problem : pool.problems()) {
    ASSIGN_OR_RETURN(const Chapter one, ReportOn(pool, problem));
    all.text += one.text;
    all.verdict.Update(one.verdict);
    if (all.json.is_null()) {
      all.json = one.json;
    } else {
      all.json["others"].push_back(one.json);
    }
  }
  std::vector<std::vector<std::string>> files = {{"SHA-256", "File"}};
  for (const std::string& path : pool.paths()) {
    ASSIGN_OR_RETURN(const std::string sum, Sha256Of(path));
    files.push_back({sum.empty() ? "unknown" : sum, path});
    all.json["files"].push_back({{"file", path}, {"sha256", OrNull(!sum.empty(), sum)}});
  }
  std::cout << (options.json ? OneLine(all.json) + "\n" : all.text + FormatTable(files));
  return all.verdict;
}

}  // namespace nqueens
