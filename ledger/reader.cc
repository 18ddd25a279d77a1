#include "absl/container/flat_hash_map.h"
#include "absl/hash/hash.h"
#include "google/protobuf/util/json_util.h"
#include "kernels/base/status_macros.h"
#include "kernels/methods.h"
#include "kernels/runtime/coverage.h"
#include "kernels/runtime/sections.h"
#include "ledger/checksum.h"
#include "ledger/chunk_file.h"
#include "ledger/row_set_file.h"
#include "nqueens/v1/ledger.pb.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

constexpr char kZeros[] =
    "it has zero bytes, as a power cut leaves them; if it is a shard's ledger, delete it and count "
    "the shard again";

// A planner can take a second to make, and the ledgers of shards come by the thousand.
absl::StatusOr<std::shared_ptr<const Planner>> RecentPlanner(const Problem& part) {
  thread_local std::vector<std::pair<Problem, std::shared_ptr<const Planner>>> recent;
  for (const auto& [problem, planner] : recent) {
    if (problem == part) return planner;
  }
  ASSIGN_OR_RETURN(std::shared_ptr<const Planner> planner, MakePlanner(part));
  if (recent.size() > kMaxBoardSize * kMaxBoardSize) recent.clear();
  return recent.emplace_back(part, std::move(planner)).second;
}

class LedgerReader {
 public:
  LedgerReader(LineReader& lines, const ClaimVisitor& visit) : lines_(lines), visit_(visit) {}

  absl::StatusOr<Totals> ReadOnlyHeader() {
    RETURN_IF_ERROR(ReadHeader());
    return totals_;
  }

  absl::StatusOr<Totals> Read() {
    RETURN_IF_ERROR(ReadHeader());
    for (int64_t results = 0;; ++results) {
      ASSIGN_OR_RETURN(const bool has_line, lines_.Next());
      totals_.sound_bytes = lines_.start();
      if (totals_.shard && (!has_line || IsSpoiled())) {
        const absl::Status damage = Parse().status();
        ASSIGN_OR_RETURN(const bool has_more, lines_.Next());
        if (has_more) return damage;
        totals_.has_end = false;
        return Conclusion();
      }
      if (!has_line) return lines_.Wrong("the ledger is cut short: it has no end line");
      ASSIGN_OR_RETURN(const v1::LedgerLine line, Parse());
      if (line.has_result()) {
        RETURN_IF_ERROR(Add(line.result()));
        continue;
      }
      if (!line.has_end()) return lines_.Malformed("expected a result, or the end");
      if (line.end().results() != results) {
        return lines_.Wrong("it should have ", line.end().results(), " results, but has ", results);
      }
      ASSIGN_OR_RETURN(const bool has_more, lines_.Next());
      return has_more ? lines_.Malformed("there is more after the end") : Conclusion();
    }
  }

 private:
  struct PartSoFar {
    Problem problem;
    std::shared_ptr<const Planner> planner;
    Coverage coverage;
  };

  bool IsSpoiled() const {
    return lines_.has_zeros() ||
           (lines_.is_torn() && !Parse().value_or(v1::LedgerLine()).has_end());
  }

  // Later versions may add fields; one that changes a meaning raises the version.
  absl::StatusOr<v1::LedgerLine> Parse() const {
    if (lines_.has_zeros()) return lines_.Malformed(kZeros);
    google::protobuf::util::JsonParseOptions options;
    options.ignore_unknown_fields = true;
    v1::LedgerLine line;
    if (!JsonStringToMessage(lines_.text(), &line, options).ok())
      return lines_.Malformed("it is not a line of a ledger, or it is damaged");
    const Checksum checksum = ChecksumOf(lines_.text());
    const int version = line.has_ledger() ? line.ledger().version() : version_;
    if (checksum == Checksum::kHolds ||
        (checksum == Checksum::kAbsent && version != kLedgerVersion))
      return line;
    return lines_.Wrong("it is DAMAGED: its checksum ",
                        checksum == Checksum::kAbsent ? "is missing" : "does not hold",
                        "; restore the file, or count its work again");
  }

  absl::Status ReadHeader() {
    ASSIGN_OR_RETURN(const v1::LedgerLine line, Parse());
    if (!line.has_ledger()) return lines_.Malformed("a ledger starts with its header");
    if (line.ledger().version() < 1 || line.ledger().version() > kLedgerVersion) {
      return lines_.Malformed("it has version ", line.ledger().version(),
                              " and this release knows up to ", kLedgerVersion,
                              "; upgrade nqueens");
    }
    version_ = line.ledger().version();
    if (line.ledger().has_shard()) {
      totals_.shard = {line.ledger().shard().index(), line.ledger().shard().shards(),
                       line.ledger().shard().rest()};
      if (!totals_.shard->IsValid()) return lines_.Malformed("there is no such shard");
    }
    totals_.campaign = campaign_ = line.ledger().campaign();
    const absl::StatusOr<Problem> problem = FromMessage(campaign_.problem());
    if (!problem.ok()) return lines_.Malformed(problem.status().message());
    totals_.problem = *problem;
    for (const Problem& part : PartsOf(*problem)) {
      ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, RecentPlanner(part));
      parts_.push_back({part, planner});
    }
    const auto is_part = [](const v1::Problem& stated, const PartSoFar& part) {
      const absl::StatusOr<Problem> parsed = FromMessage(stated);
      return parsed.ok() && *parsed == part.problem;
    };
    const auto& stated = line.ledger().parts();
    if (!stated.empty() && !std::ranges::equal(stated, parts_, is_part))
      return lines_.Wrong("the header's parts are not those of its campaign");
    sums_.resize(parts_.size());
    if (HasUnits(problem->cut)) totals_.subtotals.emplace();
    return absl::OkStatus();
  }

  absl::Status Add(const v1::Result& result) {
    if (result.standing() == v1::STANDING_TAKEN_BACK) return absl::OkStatus();
    if (result.part() < 0 || result.part() >= std::ssize(parts_)) {
      return lines_.Malformed("the campaign has no part ", result.part());
    }
    PartSoFar& part = parts_[result.part()];
    const absl::StatusOr<Spans> work = FromMessage(result.work(), *part.planner);
    const std::optional<Count> count = Count::Parse(result.run().count());
    if (!work.ok()) return lines_.Malformed(work.status().message());
    if (!count) return lines_.Malformed("the count is not a whole number");
    if (work->empty() && *count != Count()) return lines_.Wrong("it has a count, but no work");
    const auto agrees = [&](const v1::Run& check) { return Count::Parse(check.count()) == count; };
    if (result.standing() == v1::STANDING_CONFIRMED &&
        std::ranges::none_of(result.checks(), agrees)) {
      return lines_.Wrong("result ", result.id(), " is marked confirmed, but no check agrees");
    }
    const std::string name = absl::StrCat("result ", result.id());
    const absl::StatusOr<Subtotals> subtotals = FromMessage(result.subtotals(), *count);
    if (absl::IsDataLoss(subtotals.status()))
      return lines_.Wrong(name, " is WRONG: ", subtotals.status().message());
    if (!subtotals.ok()) return lines_.Malformed(subtotals.status().message());
    if (result.part() == 0 && SumOf(*subtotals) != *count) totals_.subtotals.reset();
    if (result.part() == 0 && totals_.subtotals) AddTo(*totals_.subtotals, *subtotals);
    for (const Span& span : *work) {
      if (!part.coverage.Add(span))
        return lines_.Wrong("result ", result.id(), " counts work twice");
    }
    if (!NoteId(result.id())) return lines_.Wrong("two results have the id ", result.id());
    if (result.part() == 0) {
      totals_.fingerprint += absl::Hash<std::tuple<std::string, std::string, double>>()(
          {result.work().SerializeAsString(), count->ToString(), result.run().seconds()});
    }
    sums_[result.part()] += *count;
    ++totals_.claims;
    if (work->empty()) return absl::OkStatus();
    // Where there is no coordinator, only a dispute leaves a result in that standing.
    const bool is_disputed = result.standing() == v1::STANDING_CHECKING &&
                             (campaign_.id() == 0 || !std::ranges::all_of(result.checks(), agrees));
    totals_.disputed += is_disputed ? 1 : 0;
    is_all_confirmed_ &= result.standing() == v1::STANDING_CONFIRMED;
    const auto shown = std::make_shared<v1::Result>(result);
    // Earlier releases named the shard only in the header.
    if (totals_.shard && totals_.shard->parts > 1)
      *shown->mutable_shard() = ToMessage(*totals_.shard);
    visit_({name, part.problem, part.planner, *work, *count, result.run().kernel(), result.id(),
            *subtotals, is_disputed, shown});
    return absl::OkStatus();
  }

  // False if it was noted before.
  bool NoteId(uint64_t id) {
    uint64_t& word = ids_[id / 64];
    const uint64_t bit = uint64_t{1} << id % 64;
    return (std::exchange(word, word | bit) & bit) == 0;
  }

  absl::StatusOr<Totals> Conclusion() {
    totals_.sum = SolutionsIn(totals_.problem, sums_);
    totals_.sums = sums_;
    bool is_whole = true;
    Weight covered = 0;
    Weight whole = 0;
    for (const PartSoFar& part : parts_) {
      const Spans& spans = totals_.covered.emplace_back(part.coverage.spans());
      is_whole &= spans == Spans{part.planner->Whole()};
      covered += WeighAll(*part.planner, spans);
      whole += part.planner->Weigh(part.planner->Whole());
    }
    totals_.weight = covered;
    totals_.coverage = is_whole ? 1 : std::min(kNearlyAll, whole > 0 ? covered / whole : 0);
    const bool claims_answer = campaign_.state() == v1::CAMPAIGN_STATE_DONE;
    if (!is_whole) {
      if (!claims_answer) return totals_;
      return absl::DataLossError("the campaign is marked done, but some of its work is missing");
    }
    totals_.flaw = CheckAnswer(claims_answer);
    return totals_;
  }

  absl::Status CheckAnswer(bool claims_answer) {
    totals_.answer = Answer{totals_.sum};
    if (totals_.subtotals) RETURN_IF_ERROR(CheckSections(totals_.problem, *totals_.subtotals));
    absl::StatusOr<Answer> answer = Conclude(totals_.problem, sums_);
    if (!answer.ok() && claims_answer && is_all_confirmed_ && !campaign_.note().empty()) {
      totals_.note = std::string(answer.status().message());
      answer = Conclude(totals_.problem, sums_, Published::kMayDiffer);
    }
    ASSIGN_OR_RETURN(totals_.answer, answer);
    const bool matches = Count::Parse(campaign_.count()) == totals_.answer->count &&
                         std::ranges::equal(campaign_.by_column(), totals_.answer->by_column, {},
                                            {}, &Count::ToString) &&
                         std::ranges::equal(campaign_.by_square(), totals_.answer->by_square, {},
                                            {}, &Count::ToString);
    if (!claims_answer || matches) return absl::OkStatus();
    return absl::DataLossError(absl::StrCat("the results make ", totals_.answer->count.ToString(),
                                            ", which is not the answer in the header"));
  }

  LineReader& lines_;
  const ClaimVisitor& visit_;
  int version_ = 0;
  v1::Campaign campaign_;
  std::vector<PartSoFar> parts_;
  std::vector<Count> sums_;
  absl::flat_hash_map<uint64_t, uint64_t> ids_;  // A bit for each.
  Totals totals_;
  bool is_all_confirmed_ = true;
};

absl::StatusOr<Totals> AddUpLines(LineReader& lines, const Reading& reading,
                                  const ClaimVisitor& visit) {
  ASSIGN_OR_RETURN(const bool has_line, lines.Next());
  if (!has_line) return absl::InvalidArgumentError("it is empty");
  if (lines.text().starts_with('\0')) return lines.Malformed(kZeros);
  const bool is_ledger = lines.text().starts_with('{');
  if (!is_ledger && !IsOfRowSets(lines.text())) {
    if (reading.n) return AddUpChunks(lines, *reading.n, visit);
    return lines.Malformed("it is no ledger; if it is a chunk file, give its board with -n");
  }
  ASSIGN_OR_RETURN(const Totals totals, is_ledger ? LedgerReader(lines, visit).Read()
                                                  : AddUpRowSets(lines, reading, visit));
  if (reading.n.value_or(totals.problem.n) == totals.problem.n) return totals;
  return absl::InvalidArgumentError(absl::StrCat("it is a ledger for N=", totals.problem.n));
}

// `bytes` are all of a file.
bool IsSpoiledHeader(std::string_view bytes) {
  constexpr std::string_view kStart = R"({"ledger":{"version":)";
  const std::string_view text = bytes.substr(0, bytes.find_last_not_of('\0') + 1);
  return text.find_first_of("\r\n") == std::string::npos &&
         text.find(R"("result")") == std::string::npos &&
         kStart.starts_with(text.substr(0, kStart.size()));
}

absl::Status Named(const std::string& path, const absl::Status& status) {
  return {status.code(), absl::StrCat(path, ": ", status.message())};
}

}  // namespace

absl::StatusOr<Totals> AddUpClaims(Input& input, const std::string& path, const Reading& reading,
                                   const ClaimVisitor& visit) {
  LineReader lines(input);
  absl::StatusOr<Totals> totals = AddUpLines(lines, reading, visit);
  if (!totals.ok()) return Named(path, totals.status());
  totals->flaw = Named(path, totals->flaw);
  return totals;
}

absl::StatusOr<Totals> AddUpFile(const std::string& path, const Reading& reading,
                                 const ClaimVisitor& visit) {
  ASSIGN_OR_RETURN(Input input, Input::Open(path));
  return AddUpClaims(input, path, reading, visit);
}

absl::StatusOr<Totals> HeaderOf(const std::string& path) {
  ASSIGN_OR_RETURN(Input input, Input::Open(path));
  LineReader lines(input);
  RETURN_IF_ERROR(lines.Next().status());
  return LedgerReader(lines, ClaimVisitor()).ReadOnlyHeader();
}

absl::StatusOr<std::optional<Totals>> AddUpShard(Input& input, const std::string& path,
                                                 const ClaimVisitor& visit) {
  const absl::StatusOr<std::string_view> start = input.Peek();
  if (!start.ok()) return Named(path, start.status());
  if (start->size() < Input::kPieceBytes && IsSpoiledHeader(*start)) return std::nullopt;
  ASSIGN_OR_RETURN(const Totals totals, AddUpClaims(input, path, {}, visit));
  if (totals.covered.empty())
    return absl::InvalidArgumentError(path + " is no ledger; only `audit` reads it");
  return std::optional(totals);
}

}  // namespace nqueens
