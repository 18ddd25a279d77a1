// The reader of chunk files behind AddUpClaims. It starts on the file's first line.
#pragma once

#include "ledger/ledger.h"
#include "ledger/line_reader.h"

namespace nqueens {

absl::StatusOr<Totals> AddUpChunks(LineReader& lines, int n, const ClaimVisitor& visit);

}  // namespace nqueens
