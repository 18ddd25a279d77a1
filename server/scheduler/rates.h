#pragma once

#include <map>
#include <optional>
#include <utility>

#include "server/scheduler/fleet.h"

namespace nqueens {

// How fast each attached worker, and each campaign, is going. None of it is stored.
class Rates {
 public:
  struct CampaignRate {
    double weight_per_second = 0;
    int workers = 0;
  };

  struct TimeLeft {
    Seconds low;
    Seconds likely;
    Seconds high;
  };

  struct Pace {
    Seconds checkpoint;
    Weight batch;
  };

  Rates(WorkTable& work, Fleet& fleet) : work_(work), fleet_(fleet) {}

  // For new work of a lease; checks are left out, since their kernels have other speeds.
  void Add(const Batch& lease, Weight weight, Seconds seconds);
  // Forgets what has ended, and adds up the workers of each campaign.
  void Refresh();

  // In weight a second; zero until something has been measured.
  double Measured(WorkerId worker, CampaignId campaign) const;
  // Measured, or else guessed.
  double Speed(WorkerId worker, CampaignId campaign) const;
  // By measurement, in which one that has no rate stands still.
  bool IsFarFaster(WorkerId worker, WorkerId other, CampaignId campaign) const {
    return Measured(worker, campaign) > 8 * Measured(other, campaign);
  }
  CampaignRate Of(CampaignId campaign) const;

  // For a time that was projected from pieces of work, given the sum of their sizes and of their
  // squares.
  static TimeLeft WithRange(Seconds likely, double sum, double squares);
  // None until there is a rate.
  std::optional<TimeLeft> TimeLeftOf(const Campaign& campaign) const;

  Pace PaceFor(const Campaign& campaign, WorkerId worker) const;

 private:
  // About the last hour of work.
  struct Meter {
    Weight weight = 0;
    Seconds seconds = 0;
  };

  // Each lease tries the cost model in one place.
  struct Sample {
    std::map<BatchId, Weight> current;
    Weight sum = 0;
    double squares = 0;
  };

  WorkTable& work_;
  Fleet& fleet_;
  std::map<std::pair<WorkerId, CampaignId>, Meter> meters_;
  std::map<CampaignId, Sample> samples_;
  std::map<CampaignId, CampaignRate> campaigns_;
};

}  // namespace nqueens
