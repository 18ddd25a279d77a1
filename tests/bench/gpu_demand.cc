// Runs a CUDA kernel's PTX on a sample of a campaign, and prints as JSON what all of the campaign
// would ask of a device: each program's instructions, lanes and traffic.
//
//   gpu_demand KERNEL N SAMPLES
//
// The kernel "published" is gpu_model/published.cu.
#include <iostream>
#include <numeric>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "kernels/board/published.h"
#include "kernels/color/stems/gpu/filler.h"
#include "kernels/runtime/devices.h"
#include "tests/bench/blocks.h"
#include "tests/bench/gpu_model/published.h"
#include "tests/bench/table_sample.h"
#include "tests/support/ptx/ptx_gpu.h"

namespace nqueens {
namespace {

namespace stems = color::stems::gpu;

// Whether it is a load whose value is needed before the next load can start. Loads that follow each
// other without that overlap.
bool IsAwaited(std::span<const ptx::Instruction> code, size_t at) {
  if (code[at].kind != ptx::Kind::kLoad) return false;
  for (const ptx::Instruction& next : code.subspan(at + 1)) {
    const ptx::Register loaded = code[at].operands.front();
    if (next.address == loaded || std::ranges::count(next.operands, loaded) > 0) return true;
    if (next.kind != ptx::Kind::kCompute) return next.kind != ptx::Kind::kLoad;
  }
  return true;
}

void Require(const absl::Status& status) {
  if (status.ok()) return;
  std::cerr << status << '\n';
  std::exit(1);
}

class Demand {
 public:
  void Add(const std::string& name, double amount) { sums_[name] += amount; }

  // All that a device has done, so many times over.
  void Add(const ptx::PtxGpu& gpu, double scale) {
    constexpr std::array kPipes = {"copy", "logic", "product", "slow", "memory", "other"};
    for (const auto& [program, loaded] : gpu.programs()) {
      const ptx::Profile& profile = loaded.profile;
      const auto add = [&, prefix = program + "/"](const std::string& name, uint64_t amount) {
        if (amount > 0) Add(prefix + name, scale * static_cast<double>(amount));
      };
      for (size_t i = 0; i < profile.runs.size(); ++i) {
        const ptx::Instruction& instruction = loaded.function.code[i];
        const auto [warps, lanes, passes] = profile.runs[i];
        if (instruction.pipe == ptx::Pipe::kCopy) continue;
        const bool is_shared = instruction.space == ptx::Space::kShared;
        add("issue", warps);
        add("lanes", lanes);
        add(kPipes[static_cast<size_t>(instruction.pipe)], is_shared ? passes : warps);
        add("further_passes", is_shared ? passes - warps : 0);
        add("shared_waits", is_shared && IsAwaited(loaded.function.code, i) ? warps : 0);
        add("branches",
            instruction.kind == ptx::Kind::kBranch && !instruction.is_uniform ? warps : 0);
      }
      if (profile.traffic.waits == 0) continue;
      add("waits", profile.traffic.waits);
      add("l2", profile.traffic.l2_sectors * ptx::kSectorBytes);
      add("atomic", profile.traffic.atomic_sectors * ptx::kSectorBytes);
      add("dram_small", profile.traffic.dram_sectors[0] * ptx::kSectorBytes);
      add("dram_large", profile.traffic.dram_sectors[1] * ptx::kSectorBytes);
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

std::shared_ptr<ptx::PtxGpu> MeteredGpu(bool are_launches_cold, const char* text = "newest") {
  std::shared_ptr gpu = ptx::PtxGpu::Load(ptx::BuiltText(text)).value();
  gpu->MeterTraffic(are_launches_cold);
  return gpu;
}

template <typename T>
simt::Global<T> CopyTo(simt::Gpu& gpu, const std::vector<T>& values) {
  void* const memory = gpu.Allocate(sizeof(T) * values.size()).value();
  gpu.Upload(memory, values.data(), sizeof(T) * values.size()).IgnoreError();
  return {static_cast<T*>(memory), static_cast<uint32_t>(values.size())};
}

// A few lines of the dot product, on tables that have no others.
void SampleDot(const stems::StepLayout& layout, double scale, Demand& demand) {
  const size_t lines = std::min<size_t>(64, layout.lines.size());
  const double share = static_cast<double>(lines) / static_cast<double>(layout.lines.size());
  const auto gpu = MeteredGpu(true);
  std::vector<simt::Total> totals(stems::kTotals);
  const stems::ColorLayout& shared = *layout.jobs.front().layout;
  const stems::ColorLayout& other = *layout.jobs.back().layout;
  const uint32_t line_size =
      std::max(shared.tasks() * shared.halves(), other.tasks() * other.halves());
  std::vector<stems::DotLine> some = layout.lines;
  some.resize(lines);
  for (size_t i = 0; i < lines; ++i) {
    some[i].first_shared = i * line_size;
    some[i].first_other = (lines + i) * line_size;
  }
  const std::vector<uint32_t> entries(2 * lines * line_size);
  const stems::DotArguments arguments = {CopyTo(*gpu, some), CopyTo(*gpu, layout.runs),
                                         CopyTo(*gpu, layout.terms), CopyTo(*gpu, entries),
                                         CopyTo(*gpu, totals)};
  Require(gpu->Launch(stems::kDotProgram, {2, 64}, &arguments, {}));
  demand.Add(*gpu, scale / share);
  demand.Add("zeroed_bytes", scale * static_cast<double>(sizeof(uint32_t) * layout.entries));
}

// One task of each sampled table, since a whole unit would take the interpreter hours.
void SampleStems(const Problem& problem, int samples, Demand& demand) {
  std::mt19937 random;
  for (const color::SampledTable& table : color::SampleTables(problem, samples)) {
    stems::StepLayout layout;
    layout.Add(table.tile);
    Weight all = 0;
    for (const stems::Job& job : layout.jobs) all += job.weight;
    SampleDot(layout, table.copies * table.cost().weight / all, demand);

    stems::Job job = layout.jobs[table.side + table.index];
    const uint32_t tasks = std::exchange(job.tasks, 1);
    job.first_task = random() % tasks;
    job.weight /= tasks;
    layout.jobs = {job};
    const auto gpu = MeteredGpu(true);
    simt::GpuArray<uint32_t> entries(*gpu);
    simt::GpuArray<simt::Total> totals(*gpu);
    absl::Status status = entries.AssignZeros(layout.entries);
    status.Update(totals.AssignZeros(stems::kTotals));
    status.Update(stems::Filler(*gpu, size_t{1} << 28, HUGE_VAL)
                      .Fill(layout, entries.global(), totals.global(), {}));
    Require(status);
    demand.Add(*gpu, table.copies * tasks);
    demand.Add("leaves",
               table.copies * tasks * ValueOf(totals.FetchAt(stems::kLeaves).value()).ToDouble());
  }
}

// A search is scaled by its solutions, which say more than its weights do.
void SampleBlocks(const Problem& problem, const std::string& name, int samples, Demand& demand) {
  const auto planner = MakePlanner(problem).value();
  const auto gpu = MeteredGpu(false);
  // The interpreter is slow, so a launch needs this long for a real GPU's share of work.
  const KernelOptions options = {.step_seconds = 1000};
  const auto kernel = GpuDevice(gpu, options).Find(name)->make();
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
  demand.Add(*gpu, all / done);
}

// The states of the published program's pool, in their order.
template <typename Visit>
void ForEachState(int n, std::vector<uint32_t>& queens, const Visit& visit) {
  if (queens.size() == published::kLockedRows) return visit();
  for (int column = 0; column < n; ++column) {
    int distance = static_cast<int>(queens.size()) + 1;
    const auto attacks = [&](int queen) {
      --distance;
      return queen == column || std::abs(queen - column) == distance;
    };
    if (std::ranges::any_of(queens, attacks)) continue;
    queens.push_back(column);
    ForEachState(n, queens, visit);
    queens.pop_back();
  }
}

// A warp takes neighboring states, and the sampled warps are spread evenly through the pool.
void SamplePublished(int n, int warps, Demand& demand) {
  std::vector<uint32_t> queens;
  size_t states = 0;
  ForEachState(n, queens, [&] { ++states; });
  const size_t stride = states / warps;
  std::vector<uint32_t> sample;
  size_t at = stride / 2;
  ForEachState(n, queens, [&] {
    if (at++ % stride < simt::kWarpSize) sample.insert(sample.end(), queens.begin(), queens.end());
  });
  const auto gpu = MeteredGpu(false, published::kProgram);
  const simt::Shape shape = {static_cast<uint32_t>(warps), simt::kWarpSize,
                             simt::kWarpSize * published::kStateWords};
  const published::Arguments arguments = {CopyTo(*gpu, sample),
                                          CopyTo(*gpu, std::vector<uint32_t>(shape.threads())),
                                          static_cast<uint32_t>(n)};
  Require(gpu->Launch(published::kProgram, shape, &arguments, {}));
  const double scale = static_cast<double>(states) / shape.threads();
  const std::span<const uint32_t> found(arguments.solutions.data, shape.threads());
  demand.Add(*gpu, scale);
  demand.Add("states", static_cast<double>(states));
  demand.Add("solutions", scale * std::reduce(found.begin(), found.end(), 0.0));
}

}  // namespace
}  // namespace nqueens

int main(int argc, char** argv) {
  const nqueens::Device device = nqueens::EmulatedGpuDevice(0, {});
  const std::string name = argc == 4 ? argv[1] : "";
  const nqueens::KernelEntry* const entry = device.Find(name);
  if (entry == nullptr && name != nqueens::published::kProgram) {
    std::cerr << "usage: gpu_demand KERNEL N SAMPLES\n";
    return 2;
  }
  const int n = std::atoi(argv[2]);
  const int samples = std::atoi(argv[3]);
  nqueens::Demand demand;
  if (entry == nullptr) {
    SamplePublished(n, samples, demand);
  } else if (const nqueens::Problem problem = ModelledProblem(n, *entry); HasUnits(problem.cut)) {
    SampleStems(problem, samples, demand);
  } else {
    SampleBlocks(problem, name, samples, demand);
  }
  demand.Print();
}
