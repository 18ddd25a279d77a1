#include "client/boards/board_file.h"

#include "client/boards/document.h"

namespace nqueens {

absl::StatusOr<std::vector<Constraints>> ParseBoards(std::string text, const BoardHints& hints) {
  using namespace boards;  // NOLINT(google-build-using-namespace)
  try {
    Document document(std::move(text), hints);
    // The first format that is found anywhere is that of the whole file. A line of another is then
    // a remark, and is refused as one.
    for (const auto read :
         {ReadJson, ReadFacts, ReadParameters, ReadFen, ReadGrids, ReadChessSquares, ReadNumbers}) {
      if (read(document)) break;
    }
    VetRemarks(document);
    return std::move(document.boards);
  } catch (const Refusal& refusal) {
    return absl::InvalidArgumentError(refusal.what());
  }
}

}  // namespace nqueens
