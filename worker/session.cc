#include "worker/session.h"

#include <algorithm>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "kernels/base/clock.h"
#include "kernels/base/status_macros.h"
#include "kernels/methods.h"
#include "kernels/runtime/self_test.h"
#include "proto/convert.h"
#include "spdlog/spdlog.h"

namespace nqueens {
namespace {

constexpr size_t kLeasesHeld = 2;
constexpr size_t kPlannersKept = 8;
constexpr double kCoresPerGpu = 100;
constexpr absl::Duration kCallTimeout = absl::Seconds(10);
constexpr absl::Duration kFirstPollInterval = absl::Milliseconds(25);
constexpr absl::Duration kRetryInterval = absl::Milliseconds(250);

std::string OneShortLine(absl::string_view text) {
  std::string line(text.substr(0, 1000));
  std::replace_if(
      line.begin(), line.end(), [](char letter) { return !absl::ascii_isprint(letter); }, ' ');
  return line;
}

std::string HardwareOf(const Device& device, const WorkerOptions& options) {
  if (!device.serial.empty()) return "gpu " + absl::BytesToHexString(device.serial);
  return (options.seat.empty() ? options.identity.name() : options.seat) + " " +
         (device.kind == Device::Kind::kCpu ? "cpu" : device.name);
}

}  // namespace

template <typename Rpc, typename Request, typename Response>
absl::Status Session::Call(Rpc rpc, const Request& request, Response& response) {
  absl::Status status = connection_.Call(rpc, request, response, kCallTimeout);
  NoteLink(status);
  return status;
}

Session::Session(const Connection& connection, Device device, const WorkerOptions& options)
    : connection_(connection),
      device_(std::move(device)),
      executor_(device_),
      poll_interval_(kFirstPollInterval) {
  v1::WorkerIdentity& identity = *lease_request_.mutable_worker() = options.identity;
  identity.set_id(absl::Uniform<int64_t>(random_, 1, INT64_MAX));
  NoteDevice(device_, identity);
  identity.set_hardware(HardwareOf(device_, options));
  lease_request_.set_referee(options.is_referee);
  lease_request_.set_cores(device_.kind == Device::Kind::kGpu ? kCoresPerGpu : device_.slots);
  lease_request_.set_campaign_id(options.only_campaign);
}

void Session::Stop(absl::Duration grace, absl::Duration patience) {
  grace_seconds_ = absl::ToDoubleSeconds(grace);
  hand_in_seconds_ = absl::ToDoubleSeconds(patience);
  stop_.Stop();
  executor_.Wake();
}

absl::Duration Session::IdleTime() const {
  return std::max(absl::ZeroDuration(), SteadyNow() - absl::FromUnixNanos(idle_since_));
}

absl::Status Session::Run() {
  const absl::Cleanup idle_for_good = [this] { idle_since_ = 0; };
  if (absl::Status tested = Commission(device_, stop_); !tested.ok()) {
    return absl::IsCancelled(tested) ? absl::OkStatus() : tested;
  }
  for (const KernelEntry& kernel : device_.kernels)
    *lease_request_.add_kernels() = ToMessage(kernel);
  while (!stop_.WasSignaled() && device_error_.ok()) {
    absl::Status status = Step();
    if (!status.ok() && !IsTransient(status)) return status;
    idle_since_ = held_.empty() || !is_connected_
                      ? std::min<int64_t>(idle_since_, absl::ToUnixNanos(SteadyNow()))
                      : kBusy;
    const absl::Time due =
        std::min(held_.empty() ? absl::InfiniteFuture() : heartbeat_due_,
                 held_.size() < kLeasesHeld ? lease_due_ : absl::InfiniteFuture());
    // Jitter keeps workers that started together from calling together.
    executor_.Wait(status.ok() ? due - SteadyNow()
                               : kRetryInterval * absl::Uniform(random_, 1., 2.));
  }
  WindDown();
  const absl::Status handed_in = HandIn();
  return device_error_.ok() ? handed_in : device_error_;
}

absl::Status Session::Step() {
  RETURN_IF_ERROR(SendReports());
  if (!held_.empty() && SteadyNow() >= heartbeat_due_) RETURN_IF_ERROR(SendHeartbeat());
  if (held_.size() < kLeasesHeld && SteadyNow() >= lease_due_ && device_error_.ok()) {
    return FetchLease();
  }
  return absl::OkStatus();
}

absl::Status Session::SendReports() {
  for (auto entry = held_.begin(); entry != held_.end();) {
    auto& [token, held] = *entry;
    if (held.unanswered) RETURN_IF_ERROR(SendReport(token, held));
    if (const std::optional<Progress> progress = executor_.TakeProgressIfDue(token)) {
      v1::ReportRequest& report = held.unanswered.emplace();
      *report.mutable_worker() = lease_request_.worker();
      report.set_token(token);
      report.set_sequence(++held.reports);
      *report.mutable_done() = ToMessage(progress->done);
      report.set_count(progress->count.ToString());
      *report.mutable_returned() = ToMessage(progress->returned);
      if (!progress->subtotals.empty())
        *report.mutable_subtotals() = ToMessage(progress->subtotals);
      report.set_faulty(absl::IsDataLoss(progress->error));
      report.set_seconds(progress->seconds);
      report.set_cpu_seconds(progress->cpu_seconds);
      report.set_card_seconds(progress->card_seconds);
      report.set_lane_use(progress->lane_use);
      report.set_error(OneShortLine(progress->error.message()));
      device_error_.Update(progress->error);
      held.has_ended = progress->is_last;
      RETURN_IF_ERROR(SendReport(token, held));
    }
    if (!held.has_ended) {
      ++entry;
      continue;
    }
    entry = held_.erase(entry);
    lease_due_ = absl::InfinitePast();
  }
  return absl::OkStatus();
}

absl::Status Session::SendReport(JobId token, Held& held) {
  if (held.unanswered && !held.is_lost) {
    v1::ReportResponse response;
    absl::Status status = Call(&v1::WorkService::Stub::AsyncReport, *held.unanswered, response);
    if (absl::IsFailedPrecondition(status)) {
      held.is_lost = true;
      executor_.Recall(token);
    } else if (!status.ok()) {
      return status;
    }
  }
  held.unanswered.reset();
  return absl::OkStatus();
}

absl::Status Session::SendHeartbeat() {
  v1::HeartbeatRequest request;
  *request.mutable_worker() = lease_request_.worker();
  for (const auto& [token, held] : held_) request.add_tokens(token);
  request.set_pulse(executor_.TakePulse());
  v1::HeartbeatResponse response;
  RETURN_IF_ERROR(Call(&v1::WorkService::Stub::AsyncHeartbeat, request, response));
  heartbeat_due_ = SteadyNow() + heartbeat_interval_;
  for (const JobId token : response.lost()) {
    if (held_.contains(token) && !std::exchange(held_[token].is_lost, true))
      spdlog::warn("{} lost lease {}; others will do its work", device_.name, token);
    executor_.Recall(token);
  }
  for (const JobId token : response.recalled()) executor_.Recall(token);
  for (const JobId token : response.wanted()) executor_.Share(token);
  return absl::OkStatus();
}

absl::Status Session::FetchLease() {
  lease_request_.set_idle(held_.empty());
  v1::LeaseResponse response;
  RETURN_IF_ERROR(Call(&v1::WorkService::Stub::AsyncLease, lease_request_, response));
  heartbeat_interval_ = absl::Seconds(std::clamp(response.heartbeat_seconds(), 0.01, 60.0));
  if (!is_quarantined_.exchange(!response.quarantine().empty()) && is_quarantined_) {
    spdlog::error("{} is quarantined: {}", device_.name, OneShortLine(response.quarantine()));
  }
  if (!response.unsuited().empty() && response.unsuited() != unsuited_) {
    unsuited_ = response.unsuited();
    spdlog::warn("{} is idle: {}", device_.name, OneShortLine(unsuited_));
  }
  if (response.has_lease()) {
    poll_interval_ = kFirstPollInterval;
    return Begin(response.lease());
  }
  lease_due_ = SteadyNow() + poll_interval_ * absl::Uniform(random_, 0.5, 1.0);
  poll_interval_ = std::min(2 * poll_interval_, heartbeat_interval_ / 2);
  return absl::OkStatus();
}

absl::Status Session::Begin(const v1::Lease& lease) {
  Job job;
  ASSIGN_OR_RETURN(job.problem, FromMessage(lease.problem()));
  for (const auto& [problem, planner] : planners_) {
    if (problem == job.problem) job.planner = planner;
  }
  if (!job.planner) {
    ASSIGN_OR_RETURN(job.planner, MakePlanner(job.problem));
    if (planners_.size() == kPlannersKept) planners_.pop_front();
    planners_.emplace_back(job.problem, job.planner);
  }
  ASSIGN_OR_RETURN(job.work, FromMessage(lease.work(), *job.planner));
  job.kernel = device_.Find(lease.kernel(), job.problem.method);
  if (job.kernel == nullptr || !job.kernel->Takes(job.problem)) {
    return absl::InvalidArgumentError("the coordinator asked for a kernel that was not offered");
  }
  TellOfOtherKernel(job);
  job.checkpoint_interval = absl::Seconds(std::clamp(lease.checkpoint_seconds(), 0.1, 3600.0));
  if (held_.emplace(lease.token(), Held()).second) executor_.Add(lease.token(), std::move(job));
  return absl::OkStatus();
}

// Once for each kernel. Every device counts the symmetric solutions with kernels of their own.
void Session::TellOfOtherKernel(const Job& job) {
  const auto chosen = std::ranges::find(device_.kernels, true, &KernelEntry::is_chosen);
  const Method method = job.problem.method;
  if (chosen == device_.kernels.end() || chosen->Takes(job.problem) ||
      method == Method::kHalfTurn || method == Method::kQuarterTurn ||
      !stand_ins_.insert(job.kernel).second)
    return;
  spdlog::warn("{} counts {} with {}, since {} cannot", device_.name, DescribeWithCut(job.problem),
               job.kernel->name, chosen->name);
}

// A call that fails here is made again by HandIn.
void Session::WindDown() {
  const absl::Time deadline = SteadyNow() + absl::Seconds(grace_seconds_.load());
  for (const auto& [token, held] : held_) executor_.WindDown(token);
  while (!held_.empty() && device_error_.ok() && SteadyNow() < deadline) {
    if (!SendReports().ok() || (SteadyNow() >= heartbeat_due_ && !SendHeartbeat().ok())) return;
    if (!held_.empty()) executor_.Wait(std::min(deadline, heartbeat_due_) - SteadyNow());
  }
}

absl::Status Session::HandIn() {
  for (const auto& [token, held] : held_) executor_.Recall(token);
  const absl::Time deadline = SteadyNow() + absl::Seconds(hand_in_seconds_.load());
  for (;;) {
    absl::Status status = SendReports();
    if (!status.ok() && !IsTransient(status)) return status;
    if (held_.empty()) break;
    if (SteadyNow() >= deadline) {
      return absl::UnavailableError("could not hand in the last work to " + connection_.address() +
                                    "; other workers will redo it");
    }
    executor_.Wait(kRetryInterval);
  }
  v1::LeaveRequest request;
  *request.mutable_worker() = lease_request_.worker();
  v1::LeaveResponse response;
  // A coordinator that misses this forgets the worker a little later.
  connection_.Call(&v1::WorkService::Stub::AsyncLeave, request, response, absl::Seconds(2))
      .IgnoreError();
  return absl::OkStatus();
}

void Session::NoteLink(const absl::Status& status) {
  const bool is_connected = !IsTransient(status);
  if (is_connected == is_connected_.exchange(is_connected)) return;
  if (is_connected) {
    spdlog::info("reached the coordinator at {}", connection_.address());
  } else {
    spdlog::warn("cannot reach the coordinator at {}; will keep trying ({})", connection_.address(),
                 OneShortLine(status.message()));
  }
}

}  // namespace nqueens
