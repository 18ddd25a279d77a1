// Runs a CUDA kernel in the emulator on a sample of a campaign, and prints as JSON what all of the
// campaign would ask of a device: each program's trips and traffic.
//
//   gpu_trips KERNEL N SAMPLES
//
// The kernel "published" is doublesweep-light as its authors ran it: with no refilling of lanes,
// and no saving from the mirror image.
#include <iostream>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "kernels/board/published.h"
#include "kernels/color/clusters/stems/gpu/filler.h"
#include "kernels/device.h"
#include "kernels/runtime/gpu_programs.h"
#include "kernels/search/gpu/gpu_search.h"
#include "kernels/simt/emulator/emulator.h"
#include "tests/bench/blocks.h"
#include "tests/bench/table_sample.h"

namespace nqueens {
namespace {

namespace stems = color::stems::gpu;

constexpr char kPublished[] = "published";

class Demand {
 public:
  void Add(const std::string& name, double amount) { sums_[name] += amount; }

  // All that a device has done, so many times over.
  void Add(const simt::EmulatedGpu& gpu, double scale) {
    for (const auto& [program, profile] : gpu.profiles()) {
      const auto add = [&, prefix = program + "/"](const std::string& name, uint64_t amount) {
        Add(prefix + name, scale * static_cast<double>(amount));
      };
      for (const auto& [block, trips] : profile.trips) {
        add(block + "/warps", trips.warps);
        add(block + "/lanes", trips.lanes);
        sums_[absl::StrCat(program, "/", block, "/copies")] = trips.copies;
      }
      add("waits", profile.traffic.waits);
      add("l2", profile.traffic.l2_sectors * simt::kSectorBytes);
      add("atomic", profile.traffic.atomic_sectors * simt::kSectorBytes);
      add("dram_small", profile.traffic.dram_sectors[0] * simt::kSectorBytes);
      add("dram_large", profile.traffic.dram_sectors[1] * simt::kSectorBytes);
      double& shared = sums_[program + "/shared_bytes_per_warp"];
      shared = std::max(
          shared, 4.0 * simt::kWarpSize * profile.shape.shared_words / profile.shape.block_size);
    }
  }

  void Print() const {
    const auto format = [](std::string* out, const auto& sum) {
      absl::StrAppendFormat(out, "\"%s\": %.6g", sum.first, sum.second);
    };
    std::cout << '{' << absl::StrJoin(sums_, ", ", format) << "}\n";
  }

 private:
  std::map<std::string, double> sums_;
};

std::shared_ptr<simt::EmulatedGpu> MeteredGpu(bool are_launches_cold) {
  auto gpu = std::make_shared<simt::EmulatedGpu>(emulated::AllPrograms(), 0);
  gpu->MeterTraffic(are_launches_cold);
  return gpu;
}

// A few lines of the dot product, on tables that have no others.
void SampleDot(const stems::StepLayout& layout, double scale, Demand& demand) {
  const size_t lines = std::min<size_t>(64, layout.lines.size());
  const double share = static_cast<double>(lines) / static_cast<double>(layout.lines.size());
  const auto gpu = MeteredGpu(true);
  std::vector<simt::Total> totals(stems::kTotals);
  stems::StepLayout copy = layout;
  const auto global = [](auto& values, size_t size) {
    return simt::Global<std::decay_t<decltype(values[0])>>{values.data(),
                                                           static_cast<uint32_t>(size)};
  };
  for (stems::Product& product : copy.products)
    product.kept.first_entry = product.other.first_entry = 0;
  const size_t line_size = size_t{copy.products[0].kept.halves} * copy.products[0].other.halves;
  for (size_t i = 0; i < lines; ++i) {
    copy.lines[i].kept_rank = i;
    copy.lines[i].other_rank = lines + i;
  }
  std::vector<uint32_t> entries(2 * lines * line_size);
  const stems::DotArguments arguments = {global(copy.lines, lines),
                                         global(copy.products, copy.products.size()),
                                         global(copy.positions, copy.positions.size()),
                                         global(copy.rows, copy.rows.size()),
                                         global(entries, entries.size()),
                                         global(totals, totals.size())};
  gpu->Launch(stems::kDotProgram, {2, 64}, &arguments, {}).IgnoreError();
  demand.Add(*gpu, scale / share);
  demand.Add("zeroed_bytes", scale * static_cast<double>(sizeof(uint32_t) * layout.entries));
}

// One task of each sampled table, since a whole unit would take the emulator hours.
void SampleStems(const Problem& problem, int samples, Demand& demand) {
  const color::Clustering clustering(problem);
  std::mt19937 random;
  for (const color::SampledTable& table : color::SampleTables(problem, samples)) {
    const color::Tile tile = clustering.WholeTile(table.unit.cluster);
    stems::StepLayout layout(problem.n);
    layout.Add(color::ClusterWeights(clustering, table.unit.cluster), table.unit, tile);
    SampleDot(layout, table.copies * table.weight / ExpectedCost(problem.n, table.unit, tile),
              demand);

    stems::Job job = layout.jobs[table.index];
    const uint32_t tasks = std::exchange(job.tasks, 1);
    job.first_task = random() % tasks;
    job.weight /= tasks;
    layout.jobs = {job};
    const auto gpu = MeteredGpu(true);
    std::vector<uint32_t> entries(layout.entries);
    std::vector<simt::Total> totals(stems::kTotals);
    const absl::Status status =
        stems::Filler(*gpu, size_t{1} << 28, HUGE_VAL)
            .Fill(problem.n, layout, {entries.data(), static_cast<uint32_t>(entries.size())},
                  {totals.data(), stems::kTotals}, {});
    if (!status.ok()) std::abort();
    demand.Add(*gpu, table.copies * tasks);
    demand.Add("leaves", table.copies * tasks * ValueOf(totals[stems::kLeaves]).ToDouble());
  }
}

// A search is scaled by its solutions, which say more than its weights do.
void SampleBlocks(const Problem& problem, const std::string& name, int samples, Demand& demand) {
  const auto planner = MakePlanner(problem).value();
  const auto gpu = MeteredGpu(false);
  // The emulator is slow, so a launch needs this long for a real GPU's share of work.
  const KernelOptions options = {.step_seconds = 1000};
  const auto kernel = name == kPublished
                          ? search::gpu::MakeGpuSearchKernel(gpu, search::gpu::kLightProgram,
                                                             options, search::gpu::Refill::kOff)
                          : GpuDevice(gpu, options).Find(name)->make();
  const bool is_search = problem.method == Method::kSearch;
  double done = 0;
  for (Spans& work : SpreadBlocks(problem, samples, is_search ? 0.002 : 0.01)) {
    for (const Span& span : work) done += is_search ? 0 : planner->WeighClosely(span);
    while (!work.empty()) {
      const Outcome outcome = kernel->Run(problem, work, {}).value();
      done += is_search ? outcome.count.ToDouble() : 0;
      work = outcome.remainder;
    }
  }
  const double all = is_search ? PublishedCount(problem).value_or(Count()).ToDouble()
                               : planner->Weigh(planner->Whole());
  demand.Add(*gpu, all / done * (name == kPublished ? 2 : 1));
}

}  // namespace
}  // namespace nqueens

int main(int argc, char** argv) {
  const nqueens::Device device = nqueens::EmulatedGpuDevice(0, {});
  const std::string name = argc == 4 ? argv[1] : "";
  const nqueens::KernelEntry* const entry =
      device.Find(name == nqueens::kPublished ? nqueens::search::gpu::kLightProgram : name);
  if (entry == nullptr) {
    std::cerr << "usage: gpu_trips KERNEL N SAMPLES\n";
    return 2;
  }
  const nqueens::Problem problem =
      WithCut({std::atoi(argv[2]), entry->method}, entry->cuts.front());
  nqueens::Demand demand;
  if (problem.cut == nqueens::Cut::kClusters) {
    SampleStems(problem, std::atoi(argv[3]), demand);
  } else {
    SampleBlocks(problem, name, std::atoi(argv[3]), demand);
  }
  demand.Print();
}
