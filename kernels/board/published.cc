#include "kernels/board/published.h"

#include <array>
#include <span>

namespace nqueens {
namespace {

// OEIS A000170, to N=27. Q(28) is from pnqueens and ColorSplit; Q(29) from pnqueens alone.
constexpr std::array kAllSolutions = {"1",
                                      "1",
                                      "0",
                                      "0",
                                      "2",
                                      "10",
                                      "4",
                                      "40",
                                      "92",
                                      "352",
                                      "724",
                                      "2680",
                                      "14200",
                                      "73712",
                                      "365596",
                                      "2279184",
                                      "14772512",
                                      "95815104",
                                      "666090624",
                                      "4968057848",
                                      "39029188884",
                                      "314666222712",
                                      "2691008701644",
                                      "24233937684440",
                                      "227514171973736",
                                      "2207893435808352",
                                      "22317699616364044",
                                      "234907967154122528",
                                      "2564269152506723832",
                                      "28898919943828158328"};

// OEIS A032522 and A033148.
constexpr std::array kFixedByHalfTurn = {
    "1",           "1",           "0",           "0",         "2",          "2",
    "4",           "8",           "4",           "16",        "12",         "48",
    "80",          "136",         "420",         "1240",      "3000",       "8152",
    "18104",       "44184",       "144620",      "375664",    "1250692",    "3581240",
    "11675080",    "34132592",    "115718268",   "320403024", "1250901440", "3600075088",
    "14589438024", "43266334696", "181254386312"};
constexpr std::array kFixedByQuarterTurn = {
    "1", "1", "0",    "0",    "2", "2",  "0",     "0",     "0", "0",   "0",
    "0", "8", "8",    "0",    "0", "64", "128",   "0",     "0", "480", "704",
    "0", "0", "3328", "3264", "0", "0",  "32896", "43776", "0", "0",   "406784"};

// N=12 is from Vasquez and Habet (ECAI 2004).
constexpr std::array kUnorderedStacks = {"1", "1", "0", "0", "0", "2",  "0",
                                         "4", "0", "0", "0", "8", "454"};

}  // namespace

std::optional<Count> PublishedCount(const Problem& problem) {
  const std::array<std::span<const char* const>, 6> by_method = {
      kAllSolutions,       kAllSolutions,    kFixedByHalfTurn,
      kFixedByQuarterTurn, kUnorderedStacks, kAllSolutions};
  const std::span<const char* const> counts = by_method.at(static_cast<size_t>(problem.method));
  if (IsExcerpt(problem) || !problem.blocked.empty() || problem.width > 0 ||
      problem.n >= std::ssize(counts)) {
    return std::nullopt;
  }
  return Count::Parse(counts[problem.n]);
}

}  // namespace nqueens
