#pragma once

#include <string>

#include "client/output/json.h"

namespace nqueens {

// `tables` is an object of arrays, in each of which all rows have the same fields. A null is left
// empty.
std::string TablesAsText(const Json& tables);
// One table, whose first column names the one that a row came from.
std::string TablesAsCsv(const Json& tables);

}  // namespace nqueens
