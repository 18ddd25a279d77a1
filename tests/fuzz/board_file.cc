#include <array>
#include <cstdint>
#include <cstdlib>

#include "client/boards/board_file.h"
#include "client/options/numbers.h"
#include "kernels/methods.h"

// Whatever is accepted must be a board that can be counted.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string text(data, data + size);
  nqueens::ParseSquare(text, 8).IgnoreError();
  nqueens::BoardHints hints =
      size % 4 == 0 ? nqueens::BoardHints{8, "free=o,queen=♔"} : nqueens::BoardHints();
  constexpr std::array kLayouts = {"columns",           "size-columns",  "queens",
                                   "size-count-blocks", "queens-blocks", "cases"};
  if (size % 5 == 0) hints.layout = kLayouts[size / 5 % kLayouts.size()];
  const absl::StatusOr<std::vector<nqueens::Constraints>> file = nqueens::ParseBoards(text, hints);
  if (!file.ok()) return 0;
  if (file->empty()) std::abort();
  for (const nqueens::Constraints& board : *file) {
    board.Contradiction();
    const absl::StatusOr<nqueens::Problem> problem =
        board.n > nqueens::kMaxConstrainedSize
            ? board.AsCompletion()
            : nqueens::Problem{
                  .n = board.n, .method = nqueens::Method::kSearch, .blocked = board.Blocked()};
    if (problem.ok() && !problem->blocked.empty() && !nqueens::CheckProblem(*problem).ok())
      std::abort();
  }
  return 0;
}
