#pragma once

#include <cstdint>
#include <memory>

#include "absl/functional/function_ref.h"
#include "kernels/color/stems/pass.h"
#include "kernels/color/stems/plan.h"
#include "kernels/color/stems/wanted_columns.h"
#include "kernels/kernel.h"

namespace nqueens::color::stems {

// A number of placements of one color.
using Entry = uint32_t;

// One color's entries for one closed class, which stands on even columns, and for a plan's open
// ones, which stand on any odd columns.
struct ColorTask {
  int n = 0;
  int closed_parity = 0;  // Of the closed class's rows.
  HalfSet closed_rows = 0;
  HalfSet closed_columns = 0;
  const Plan* plan = nullptr;
  const WantedColumns* wanted = nullptr;
  Pass pass = Pass::kFirst;
};

// Runs the four steps. An instance serves one thread.
class ColorCounter {
 public:
  // Takes a member of the plan, and its entries for the wanted odd columns. Its true
  // entries are the sums over all its deliveries, of which there may be any number.
  using Deliver = absl::FunctionRef<void(int member, const Entry* entries)>;

  virtual ~ColorCounter() = default;

  // What its plans must be made for.
  virtual int lanes() const = 0;

  // After a stop, the deliveries are incomplete.
  virtual absl::Status Count(const ColorTask& task, const StopSignal& stop, Deliver deliver) = 0;

  // DataLoss if any of its data has changed in memory since the last call.
  virtual absl::Status TakeFinding() { return absl::OkStatus(); }
};

// For the best vectors of this processor. `frontier_bytes` is at most kMostFrontierBytes.
std::unique_ptr<ColorCounter> MakeColorCounter(size_t frontier_bytes,
                                               const FaultHook& hook = nullptr,
                                               int least_relayed_queens = kLeastRelayedQueens);

}  // namespace nqueens::color::stems
