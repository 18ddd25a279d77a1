#include "client/bench/tables.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "client/output/format.h"

namespace nqueens {
namespace {

std::string CellOf(const Json& value, int digits) {
  if (value.is_null()) return "";
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number_float()) return absl::StrFormat("%.*g", digits, value.get<double>());
  if (!value.is_array()) return value.dump();
  std::vector<std::string> cells;
  for (const Json& each : value) cells.push_back(CellOf(each, digits));
  return absl::StrJoin(cells, " ");
}

std::string Quoted(const std::string& cell) {
  if (cell.find_first_of(",\"") == std::string::npos) return cell;
  return '"' + absl::StrReplaceAll(cell, {{"\"", "\"\""}}) + '"';
}

}  // namespace

std::string TablesAsText(const Json& tables) {
  std::vector<std::string> texts;
  for (const Json& table : tables) {
    if (table.empty()) continue;
    std::vector<std::vector<std::string>> rows(1 + table.size());
    for (const auto& field : table.front().items()) {
      const std::string& name = field.key();
      if (std::all_of(table.begin(), table.end(),
                      [&](const Json& row) { return row[name].is_null(); }))
        continue;
      rows[0].push_back(absl::AsciiStrToUpper(absl::StrReplaceAll(name, {{"_", " "}})));
      for (size_t i = 0; i < table.size(); ++i)
        rows[1 + i].push_back(table[i][name].is_null() ? "-" : CellOf(table[i][name], 3));
    }
    texts.push_back(FormatTable(rows));
  }
  return absl::StrJoin(texts, "\n");
}

std::string TablesAsCsv(const Json& tables) {
  std::vector<std::string> names;
  for (const Json& table : tables) {
    if (table.empty()) continue;
    for (const auto& field : table.front().items()) {
      if (std::ranges::count(names, field.key()) == 0) names.push_back(field.key());
    }
  }
  std::string text = "table," + absl::StrJoin(names, ",") + "\n";
  for (const auto& table : tables.items()) {
    for (const Json& row : table.value()) {
      text += table.key();
      for (const std::string& name : names)
        text += "," + Quoted(CellOf(row.value(name, Json()), 6));
      text += "\n";
    }
  }
  return text;
}

}  // namespace nqueens
