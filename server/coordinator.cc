#include "server/coordinator.h"

#include <chrono>

#include "absl/strings/str_cat.h"
#include "spdlog/spdlog.h"

namespace nqueens {
namespace {

constexpr absl::Duration kTickInterval = absl::Milliseconds(200);

Seconds SteadyNow() {
  return std::chrono::duration<Seconds>(std::chrono::steady_clock::now().time_since_epoch())
      .count();
}

}  // namespace

absl::StatusOr<std::unique_ptr<Coordinator>> Coordinator::Open(const std::string& path,
                                                               const SchedulerOptions& options,
                                                               const std::string& vfs) {
  auto opened = [&]() -> absl::StatusOr<std::unique_ptr<Coordinator>> {
    ASSIGN_OR_RETURN(std::unique_ptr<Store> store, Store::Open(path, vfs));
    ASSIGN_OR_RETURN(Snapshot snapshot, store->Load());
    ASSIGN_OR_RETURN(Books books, Books::Restore(std::move(snapshot)));
    return std::make_unique<Coordinator>(std::move(store),
                                         Scheduler(std::move(books), options, SteadyNow));
  }();
  if (opened.ok()) return opened;
  return absl::Status(opened.status().code(), absl::StrCat("cannot use the database ", path, ": ",
                                                           opened.status().message()));
}

Coordinator::Coordinator(std::unique_ptr<Store> store, Scheduler scheduler)
    : store_(std::move(store)),
      scheduler_(std::move(scheduler)),
      ticker_([this] { TickUntilClosed(); }) {}

Coordinator::~Coordinator() {
  {
    const absl::MutexLock lock(&mutex_);
    is_closing_ = true;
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

void Coordinator::AwaitChange(CampaignId id, v1::CampaignState state, absl::Duration timeout) {
  const absl::Time deadline = absl::Now() + timeout;
  const absl::MutexLock lock(&mutex_);
  while (scheduler_.Get(id).value_or(v1::Campaign()).state() == state) {
    if (committed_.WaitWithDeadline(&mutex_, deadline)) return;
  }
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
      failure_ = absl::UnavailableError(
          absl::StrCat("the coordinator cannot write its database (", status.message(),
                       "); nothing acknowledged is lost: mend the disk and start it again"));
    }
    committed_.SignalAll();
  }
  for (const Notice& notice : notices) {
    spdlog::log(notice.is_warning ? spdlog::level::warn : spdlog::level::info, "{}", notice.text);
  }
  return absl::OkStatus();
}

void Coordinator::TickUntilClosed() {
  const absl::MutexLock lock(&mutex_);
  for (bool is_last = false; !is_last && failure_.ok();) {
    is_last = mutex_.AwaitWithTimeout(absl::Condition(&is_closing_), kTickInterval);
    scheduler_.Tick();
    if (is_last) scheduler_.SaveElapsed();
    Commit().IgnoreError();  // It is kept in failure_.
  }
}

}  // namespace nqueens
