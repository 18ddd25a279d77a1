#include "kernels/runtime/estimate.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <random>
#include <thread>

#include "absl/synchronization/mutex.h"
#include "absl/time/clock.h"
#include "kernels/answer.h"
#include "kernels/base/clock.h"
#include "kernels/base/status_macros.h"
#include "kernels/methods.h"
#include "kernels/runtime/choice.h"
#include "kernels/runtime/host.h"

namespace nqueens {
namespace {

struct Sample {
  Weight weight;
  double seconds;
};

// The factor of a standard error that covers the truth 19 times in 20: Student's, with a margin for
// few samples of a long tail.
double CoverageFactor(double samples) { return 2 + 10 / (samples - 1); }

// A ratio estimate of one device's time for all of the work.
Estimate Project(const std::vector<Sample>& samples, Weight total, int slots) {
  Sample sum = {0, 0};
  for (const Sample& sample : samples)
    sum = {sum.weight + sample.weight, sum.seconds + sample.seconds};
  if (sum.weight <= 0 || samples.size() < 2) return {HUGE_VAL, HUGE_VAL, 0};
  const double pace = sum.seconds / sum.weight;
  double squares = 0;
  for (const Sample& sample : samples)
    squares += std::pow(sample.seconds - pace * sample.weight, 2);
  // However many samples there are, caches and the planner's own total leave some doubt.
  constexpr double kLeastError = 0.08;
  const auto size = static_cast<double>(samples.size());
  return {pace * total / slots,
          std::hypot(kLeastError,
                     CoverageFactor(size) * std::sqrt(squares * size / (size - 1)) / sum.seconds),
          static_cast<int>(samples.size())};
}

class DeviceTimer {
 public:
  DeviceTimer(const Problem& problem, const Planner& planner, const Device& device,
              const KernelEntry& kernel, const StopSignal& stop)
      : problem_(problem),
        planner_(planner),
        total_(planner.Weigh(planner.Whole())),
        device_(device),
        stop_(stop) {
    for (int slot = 0; slot < device.slots; ++slot) {
      threads_.emplace_back([this, &kernel] { Run(*kernel.make()); });
    }
  }

  void Join() { threads_.clear(); }

  absl::StatusOr<Estimate> Current() {
    const absl::MutexLock lock(&mutex_);
    RETURN_IF_ERROR(failure_);
    const bool is_card = device_.kind == Device::Kind::kGpu;
    const int slots = is_card ? device_.slots : std::min(device_.slots, AllowedCpus());
    Estimate estimate = Project(samples_, total_, slots);
    if (is_card) estimate.card_seconds = estimate.seconds;
    if (device_.kind == Device::Kind::kCpu) estimate.core_seconds = estimate.seconds * slots;
    return estimate;
  }

 private:
  // Two skips: the first lands on a boundary, and the second may land inside a long subproblem.
  // Steps of the golden ratio spread the first evenly, so that no heavy or lopsided stretch of the
  // line is missed by chance.
  Spans Draw(Weight size, std::mt19937_64& random) {
    constexpr double kGoldenRatio = 0.6180339887498949;
    const double place = std::fmod(first_place_ + kGoldenRatio * draws_++, 1);
    Spans rest = {planner_.Whole()};
    for (const Weight skip : {place * total_, std::uniform_real_distribution(
                                                  0.0, std::min(30 * size, total_))(random)}) {
      Spans after = rest;
      TakeFront(planner_, skip, after);
      if (!after.empty()) rest = after;
    }
    return TakeFront(planner_, size, rest);
  }

  double Clock() const {
    return device_.kind == Device::Kind::kGpu ? SecondsSince(absl::UnixEpoch()) : ThreadSeconds();
  }

  // Weighs nothing if it was stopped before any of the work was done.
  absl::StatusOr<Sample> Time(Kernel& kernel, const Spans& work) const {
    const absl::StatusOr<std::optional<double>> rehearsed = kernel.Rehearse(problem_, work, stop_);
    if (absl::IsCancelled(rehearsed.status())) return Sample{0, 0};
    RETURN_IF_ERROR(rehearsed.status());
    Sample sample = {0, rehearsed->value_or(0)};
    Spans done = work;
    if (!rehearsed->has_value()) {
      const double start = Clock();
      ASSIGN_OR_RETURN(const Outcome outcome, kernel.Run(problem_, work, stop_));
      sample.seconds = Clock() - start;
      done = Subtract(work, outcome.remainder);
    }
    for (const Span& span : done) {
      sample.weight += span == planner_.Whole() ? total_ : planner_.WeighClosely(span);
    }
    if (done.empty()) sample.seconds = 0;
    return sample;
  }

  void Run(Kernel& kernel) {
    const double cores = device_.kind == Device::Kind::kGpu ? 100 : 1;
    const Weight size =
        cores * std::clamp(total_ / 2e4, 0.02,
                           problem_.method == Method::kColor && problem_.n > 26 ? 1 : 0.15);
    std::mt19937_64 random(std::random_device{}());
    // The first sample only warms the caches, unless it turns out to be long.
    for (bool is_warm = false; !stop_.MustStop(); is_warm = true) {
      const Spans work = total_ < 10 * size ? Spans{planner_.Whole()} : Draw(size, random);
      const absl::Time start = SteadyNow();
      const absl::StatusOr<Sample> sample = Time(kernel, work);
      const bool was_long = SteadyNow() - start > absl::Seconds(1);
      // A draw lands on a subproblem in proportion to its weight, which must not count twice.
      const double share = size / std::max(size, WeighAll(planner_, work));
      const absl::MutexLock lock(&mutex_);
      failure_.Update(sample.status());
      if (!sample.ok()) return;
      if (sample->seconds > 0 && (is_warm || was_long)) {
        samples_.push_back({share * sample->weight, share * sample->seconds});
      }
    }
  }

  const Problem& problem_;
  const Planner& planner_;
  Weight total_;
  const Device& device_;
  const StopSignal& stop_;
  double first_place_ = std::random_device()() / 0x1p32;
  std::atomic<int> draws_ = 0;
  absl::Mutex mutex_;
  std::vector<Sample> samples_ ABSL_GUARDED_BY(mutex_);
  absl::Status failure_ ABSL_GUARDED_BY(mutex_);
  std::vector<std::jthread> threads_;
};

absl::StatusOr<Estimate> Combine(const std::vector<std::unique_ptr<DeviceTimer>>& timers) {
  double rate = 0;
  Estimate all;
  for (const std::unique_ptr<DeviceTimer>& timer : timers) {
    ASSIGN_OR_RETURN(const Estimate one, timer->Current());
    if (one.samples == 0) continue;
    rate += 1 / one.seconds;
    all.error += one.error / one.seconds;
    all.samples += one.samples;
    all.core_seconds = std::max(all.core_seconds, one.core_seconds);
    all.card_seconds = std::max(all.card_seconds, one.card_seconds);
  }
  if (all.samples == 0) return Estimate{HUGE_VAL, HUGE_VAL, 0};
  return Estimate{1 / rate, all.error / rate, all.samples, all.core_seconds, all.card_seconds};
}

absl::StatusOr<Estimate> EstimatePart(const Problem& part, const Planner& planner,
                                      const std::vector<Device>& devices, double most_seconds) {
  StopSignal stop;
  std::vector<std::unique_ptr<DeviceTimer>> timers;
  for (const Device& device : devices) {
    const KernelEntry* const kernel = KernelToCount(device, part, planner);
    if (kernel != nullptr)
      timers.push_back(std::make_unique<DeviceTimer>(part, planner, device, *kernel, stop));
  }
  for (const absl::Time start = SteadyNow();; absl::SleepFor(absl::Milliseconds(20))) {
    const absl::StatusOr<Estimate> so_far = Combine(timers);
    const double spent = SecondsSince(start);
    if (!so_far.ok() || HasSampledEnough(*so_far, spent, most_seconds)) break;
  }
  stop.Stop();
  for (const std::unique_ptr<DeviceTimer>& timer : timers) timer->Join();
  return Combine(timers);
}

}  // namespace

bool HasSampledEnough(const Estimate& so_far, double spent, double most_seconds) {
  if (spent > most_seconds || spent > 2 * so_far.seconds) return true;
  // A shared machine's speed swings within seconds, which only a longer look evens out. That is
  // worth a hundredth of the count's time.
  const double least_seconds = std::max(most_seconds / 8, so_far.seconds / 100);
  return spent > least_seconds && so_far.samples >= 100 && so_far.error < 0.09;
}

// It times the heaviest part, and trusts the weights of the others.
absl::StatusOr<Estimate> EstimateTime(const Problem& problem, const std::vector<Device>& devices,
                                      double most_seconds) {
  const std::vector<Problem> parts = PartsOf(problem);
  std::vector<std::shared_ptr<const Planner>> planners;
  std::vector<Weight> weights;
  for (const Problem& part : parts) {
    ASSIGN_OR_RETURN(planners.emplace_back(), MakePlanner(part));
    weights.push_back(planners.back()->Weigh(planners.back()->Whole()));
  }
  const size_t heaviest = std::ranges::max_element(weights) - weights.begin();
  if (weights[heaviest] == 0) return Estimate();
  ASSIGN_OR_RETURN(Estimate estimate,
                   EstimatePart(parts[heaviest], *planners[heaviest], devices, most_seconds));
  if (estimate.samples == 0) {
    return absl::DeadlineExceededError("no sample finished in time; try a faster kernel");
  }
  for (double* seconds : {&estimate.seconds, &estimate.core_seconds, &estimate.card_seconds})
    *seconds *= std::accumulate(weights.begin(), weights.end(), 0.0) / weights[heaviest];
  return estimate;
}

}  // namespace nqueens
