// The reader of pnqueens's published files behind AddUpClaims. It starts on the file's first line.
#pragma once

#include "ledger/ledger.h"
#include "ledger/line_reader.h"

namespace nqueens {

bool IsOfRowSets(const std::string& first_line);

absl::StatusOr<Totals> AddUpRowSets(LineReader& lines, const Reading& reading,
                                    const ClaimVisitor& visit);

}  // namespace nqueens
