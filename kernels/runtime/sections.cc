#include "kernels/runtime/sections.h"

#include "absl/strings/str_cat.h"
#include "kernels/color/clusters/clustering.h"
#include "kernels/color/frames/ranking.h"

namespace nqueens {

absl::Status CheckSections(const Problem& problem, const Subtotals& subtotals) {
  for (const auto& [section, count] : subtotals) {
    if (count.DividedBy(PartsOfSolution(problem.cut))) continue;
    return absl::DataLossError(absl::StrCat("a result is WRONG in section ", section, ", whose ",
                                            count.ToString(), " twelfths are no whole number"));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::map<int, Count>> SolutionsByWhiteQueens(const Problem& problem,
                                                            const Subtotals& subtotals) {
  const int n = problem.n;
  // A mirror swaps the colors of an even board, so one number of queens stands for another too.
  // Clusters count the lesser, and frames the greater.
  const auto queens_in = [&](Section section) {
    return FirstCountOf(problem.cut) == Cut::kFrames ? n - 2 * color::frames::SizeOfSection(section)
                                                     : 2 * color::SizeOfSection(section) + n % 2;
  };
  std::map<int, Count> weighted;
  for (const auto& [section, count] : subtotals) weighted[queens_in(section)] += count;
  std::map<int, Count> solutions;
  for (const auto& [queens, count] : weighted) {
    const int mirrored = n % 2 == 0 ? n - queens : queens;
    const std::optional<Count> each =
        count.Quotient(PartsOfSolution(problem.cut)).DividedBy(mirrored == queens ? 1 : 2);
    if (!each || queens < 0 || queens > n || mirrored < queens) {
      return absl::DataLossError(
          absl::StrCat("the subtotals for ", queens, " white queens are WRONG"));
    }
    if (*each != Count()) solutions[queens] = solutions[mirrored] = *each;
  }
  return solutions;
}

}  // namespace nqueens
