#include "server/coordinator.h"

#include <unistd.h>

#include <cstring>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "kernels/base/clock.h"
#include "server/add_up.h"
#include "server/limits.h"
#include "spdlog/spdlog.h"

namespace nqueens {
namespace {

constexpr absl::Duration kTickInterval = absl::Milliseconds(200);

}  // namespace

absl::StatusOr<std::unique_ptr<Coordinator>> Coordinator::Open(const std::string& path,
                                                               const SchedulerOptions& options,
                                                               const std::string& vfs) {
  auto opened = [&]() -> absl::StatusOr<std::unique_ptr<Coordinator>> {
    ASSIGN_OR_RETURN(std::unique_ptr<Store> store, Store::Open(path, vfs));
    ASSIGN_OR_RETURN(WorkTable work, LoadWork(*store));
    RETURN_IF_ERROR(store->Begin());
    std::vector<CampaignRecord> answered;
    for (const auto& [id, campaign] : work.campaigns()) {
      if (campaign.state == v1::CAMPAIGN_STATE_DONE) answered.push_back(campaign);
    }
    auto coordinator =
        std::make_unique<Coordinator>(std::move(store), std::move(work), options, path);
    const absl::MutexLock lock(&coordinator->mutex_);
    RETURN_IF_ERROR(coordinator->AddUp(answered));
    return coordinator;
  }();
  if (opened.ok()) return opened;
  return absl::Status(opened.status().code(), absl::StrCat("cannot use the database ", path, ": ",
                                                           opened.status().message()));
}

Coordinator::Coordinator(std::unique_ptr<Store> store, WorkTable work,
                         const SchedulerOptions& options, std::string path)
    : store_(std::move(store)),
      path_(std::move(path)),
      scheduler_(std::move(work), options, [] { return SecondsSince(absl::UnixEpoch()); }),
      ticker_([this] { TickUntilClosed(); }) {}

Coordinator::~Coordinator() {
  {
    const absl::MutexLock lock(&mutex_);
    is_closing_ = true;
    chores_.SignalAll();
  }
  ticker_.join();
}

absl::StatusOr<v1::ReportResponse> Coordinator::Report(const v1::ReportRequest& report) {
  absl::StatusOr<v1::ReportResponse> response =
      Transact([&](Scheduler& scheduler) { return scheduler.Report(report); });
  if (!absl::IsFailedPrecondition(response.status())) return response;
  ASSIGN_OR_RETURN(const bool was_accepted,
                   store_->HasReport(report.worker().id(), report.token(), report.sequence()));
  if (!was_accepted) return response;
  v1::ReportResponse repeat;
  repeat.set_repeated(true);
  return repeat;
}

absl::StatusOr<v1::ListResultsResponse> Coordinator::ListResults(
    const v1::ListResultsRequest& request) {
  constexpr size_t kFullPageBytes = 1 << 20;
  ASSIGN_OR_RETURN(const Page page, ReadPage(request.page_size(), request.page_token()));
  ASSIGN_OR_RETURN(const std::vector<ResultRecord> results,
                   store_->ListResults(request.campaign_id(), page.after, page.size + 1));
  return Transact([&](Scheduler& scheduler) -> absl::StatusOr<v1::ListResultsResponse> {
    RETURN_IF_ERROR(scheduler.Get(request.campaign_id()).status());
    v1::ListResultsResponse response;
    size_t bytes = 0;
    for (const ResultRecord& result : results) {
      if (response.results_size() == page.size || bytes > kFullPageBytes) {
        response.set_next_page_token(absl::StrCat(response.results().rbegin()->id()));
        break;
      }
      bytes += (*response.add_results() = scheduler.View(result)).ByteSizeLong();
    }
    return response;
  });
}

absl::Status Coordinator::Verify(CampaignId id, std::optional<double> percent) {
  const absl::MutexLock lock(&mutex_);
  // The list must be of the results as they stand.
  do RETURN_IF_ERROR(Commit());
  while (durable_ < journaled_);
  ASSIGN_OR_RETURN(const std::vector<ResultRecord> earlier,
                   store_->ListResults(id, kNoResult, percent ? INT64_MAX : 0));
  RETURN_IF_ERROR(scheduler_.Verify(id, percent, earlier));
  return Commit();
}

absl::Status Coordinator::Backup(const std::function<bool(std::string)>& send) {
  RETURN_IF_ERROR(health());
  if (!backup_mutex_.TryLock()) return absl::AbortedError("another backup is being made");
  std::string scratch = (path_.starts_with('/') ? path_ : "./" + path_) + ".backup-XXXXXX";
  const int file = mkstemp(scratch.data());
  const absl::Status copied =
      file < 0 ? absl::InternalError(std::strerror(errno)) : store_->CopyTo(scratch);
  backup_mutex_.Unlock();
  std::ifstream copy(scratch, std::ios::binary);
  if (file >= 0) {
    close(file);
    unlink(scratch.c_str());
  }
  if (!copied.ok()) {
    return absl::AbortedError(
        absl::StrCat("the coordinator cannot copy its database: ", copied.message()));
  }
  for (std::string piece(1 << 20, '\0'); copy.read(piece.data(), std::ssize(piece)).gcount() > 0;) {
    if (!send(piece.substr(0, copy.gcount()))) return absl::CancelledError();
  }
  return copy.eof() ? absl::OkStatus() : absl::AbortedError("the coordinator cannot read its copy");
}

void Coordinator::AwaitChange(CampaignId id, v1::CampaignState state, absl::Duration timeout) {
  const absl::Time deadline = SteadyNow() + timeout;
  const absl::MutexLock lock(&mutex_);
  while (scheduler_.Get(id).value_or(v1::Campaign()).state() == state) {
    if (!campaign_changed_.WaitUntil(mutex_, deadline)) return;
  }
}

bool Coordinator::NeedsReferee() {
  const absl::MutexLock lock(&mutex_);
  return scheduler_.NeedsReferee();
}

absl::Status Coordinator::health() const {
  const absl::MutexLock lock(&mutex_);
  return failure_;
}

absl::Status Coordinator::Commit() {
  for (Change& change : scheduler_.TakeChanges()) {
    unwritten_.push_back(std::move(change));
    ++journaled_;
  }
  const std::vector<Notice> notices = scheduler_.TakeNotices();
  for (const uint64_t needed = journaled_; durable_ < needed;) {
    RETURN_IF_ERROR(failure_);
    if (is_writing_) {
      committed_.Wait(&mutex_);
      continue;
    }
    is_writing_ = true;
    const std::vector<Change> changes = std::exchange(unwritten_, {});
    mutex_.Unlock();
    const absl::Status status = store_->Apply(changes);
    mutex_.Lock();
    is_writing_ = false;
    if (status.ok()) {
      durable_ += changes.size();
    } else {
      Fail(status);
    }
    committed_.SignalAll();
    campaign_changed_.SignalAll();
    if (!scheduler_.ToAddUp().empty()) chores_.SignalAll();
  }
  for (const Notice& notice : notices) {
    spdlog::log(notice.is_warning ? spdlog::level::warn : spdlog::level::info, "{}", notice.text);
  }
  return absl::OkStatus();
}

void Coordinator::Fail(const absl::Status& cause) {
  failure_.Update(absl::UnavailableError(
      absl::StrCat("the coordinator cannot use its database (", cause.message(),
                   "); nothing acknowledged is lost",
                   absl::IsAborted(cause) ? "" : ": mend the disk and start it again")));
}

// Only this thread reopens results that are settled, so a list of them stays true while it is used.
absl::Status Coordinator::TakeBackDoubted() {
  for (int batches = 0; batches < 10; ++batches) {
    const std::optional<WorkerRecord> worker = scheduler_.NextDoubted();
    if (!worker) break;
    RETURN_IF_ERROR(Commit());
    ASSIGN_OR_RETURN(const std::vector<ResultRecord> results, store_->ListDoubted(*worker));
    RETURN_IF_ERROR(scheduler_.TakeBack(*worker, results));
  }
  return absl::OkStatus();
}

absl::Status Coordinator::RecheckSuspects() {
  if (scheduler_.Repairs().empty()) return absl::OkStatus();
  RETURN_IF_ERROR(Commit());
  for (const SuspectQuery& query : scheduler_.Repairs()) {
    ASSIGN_OR_RETURN(const std::vector<ResultRecord> results, store_->ListSuspects(query));
    // An empty list proves nothing while results are on their way to the disk.
    if (!results.empty() || durable_ == journaled_)
      RETURN_IF_ERROR(scheduler_.Recheck(query.campaign, results));
  }
  return absl::OkStatus();
}

absl::Status Coordinator::AddUp(const std::vector<CampaignRecord>& campaigns) {
  RETURN_IF_ERROR(Commit());
  for (const CampaignRecord& campaign : campaigns) {
    mutex_.Unlock();
    const absl::StatusOr<std::vector<Count>> sums = AddUpResults(*store_, campaign);
    mutex_.Lock();
    if (!absl::IsDataLoss(sums.status())) RETURN_IF_ERROR(sums.status());
    scheduler_.NoteAddedUp(campaign, sums);
  }
  return Commit();
}

void Coordinator::TickUntilClosed() {
  const absl::MutexLock lock(&mutex_);
  for (bool is_last = false; !is_last && failure_.ok();) {
    if (!is_closing_ && scheduler_.ToAddUp().empty())
      chores_.WaitUntil(mutex_, SteadyNow() + kTickInterval);
    is_last = is_closing_;
    absl::Status status = store_->CheckOwnership();
    if (status.ok()) status = TakeBackDoubted();
    if (status.ok()) status = AddUp(scheduler_.ToAddUp());
    if (status.ok()) status = RecheckSuspects();
    if (!status.ok()) return Fail(status);
    scheduler_.Tick();
    if (is_last) scheduler_.SaveElapsed();
    Commit().IgnoreError();  // It is kept in failure_.
  }
}

}  // namespace nqueens
