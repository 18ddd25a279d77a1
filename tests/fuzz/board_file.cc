#include <cstdint>
#include <cstdlib>

#include "client/boards/constraints.h"
#include "kernels/methods.h"

// Whatever is accepted must be a board that can be counted.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string text(data, data + size);
  nqueens::ParseSquare(text, 8).IgnoreError();
  const absl::StatusOr<nqueens::Constraints> board = nqueens::ParseBoard(text);
  if (!board.ok()) return 0;
  board->Contradiction();
  const nqueens::Problem problem = {
      .n = board->n, .method = nqueens::Method::kSearch, .blocked = board->Blocked()};
  if (!problem.blocked.empty() && !nqueens::CheckProblem(problem).ok()) std::abort();
  return 0;
}
