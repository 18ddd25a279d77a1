// Times the first card on fixed pieces of a count, so that two builds can be compared in seconds.
//
//   card_pace N WEIGHT PIECES    (N=13 is the 3D count)
//
// The pieces are spread evenly over the line, and dealt to the card's streams in turn. The first
// round also makes the plans and takes the memory.
#include <iostream>
#include <thread>

#include "kernels/base/clock.h"
#include "kernels/methods.h"
#include "kernels/runtime/card_tuner.h"
#include "kernels/runtime/devices.h"
#include "kernels/runtime/probe.h"
#include "kernels/stack/layers.h"

namespace nqueens {
namespace {

void TimePieces(int n, Weight weight, int pieces) {
  const Problem problem =
      n == stack::kMaxStackSize ? Problem{n, Method::kStack} : WithCut({n}, FastestCutWithUnits(n));
  const Device card = OpenGpuDevice(0, {}).value();
  const std::shared_ptr<const Planner> planner = MakePlanner(problem).value();
  struct Stream {
    std::unique_ptr<Kernel> kernel;
    std::vector<Spans> pieces;
    Count count;
  };
  std::vector<Stream> streams(card.slots);
  for (Stream& stream : streams) stream.kernel = card.BestFor(problem)->make();
  for (int i = 0; i < pieces; ++i)
    streams[i % card.slots].pieces.push_back(
        SampleOf(problem, *planner, (i + 0.5) / pieces, weight));
  for (int round = 0; round < 3; ++round) {
    const absl::Time start = SteadyNow();
    std::vector<std::jthread> threads;
    threads.reserve(streams.size());
    for (Stream& stream : streams) {
      threads.emplace_back([&] {
        for (const Spans& piece : stream.pieces)
          stream.count += CountAll(*stream.kernel, problem, piece, {}).value();
      });
    }
    threads.clear();
    Count count;
    for (Stream& stream : streams) count += std::exchange(stream.count, {});
    std::cout << Describe(problem) << ": " << count.ToString() << " in " << SecondsSince(start)
              << " s\n";
  }
}

}  // namespace
}  // namespace nqueens

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  nqueens::TimePieces(std::stoi(argv[1]), std::stod(argv[2]), std::stoi(argv[3]));
}
