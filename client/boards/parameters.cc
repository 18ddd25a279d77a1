// CSPLib's Essence parameters and MiniZinc's data: entries of a name and a number, a list of
// numbers, or a list of pairs. Each name says what it counts from.
#include <set>

#include "client/boards/document.h"

namespace nqueens::boards {
namespace {

// The numbers of each name, with pairs run together.
using Parameters = std::map<std::string, std::vector<int>>;

// The text has the lines of the file, with its remarks left blank.
Parameters ReadEntries(std::string text) {
  // The indexes that an Essence list may name, and the wrapping of a MiniZinc array.
  RE2::GlobalReplace(&text, R"(; *int *\([\d .]*\)|array[12]d\([\w .,]*|(\]) *\)|(\d)\.0\b|")"_re,
                     R"(\1\2)");
  Parameters parameters;
  std::string name;
  for (Text rest = text, value; RE2::Consume(&rest, R"([\s,;]*)"_re) && !rest.empty();) {
    const int line = 1 + static_cast<int>(std::count(text.c_str(), rest.data(), '\n'));
    const RE2& entry =
        R"((?:letting\s+)?(n|m|numdiags|diags|init|block|row|col|q)(?:s|ed)?\s*(?:=|be\b)\s*)"_re;
    Require(RE2::Consume(&rest, entry, &name), line,
            "expected n, blocks, init, diags, numdiags, m, row, col or q, but found ",
            Quoted(rest.substr(0, rest.find('\n'))));
    Require(!parameters.contains(name), line, name, " is given twice");
    const bool is_number = name == "n" || name == "m" || name == "numdiags";
    const bool is_flat = name == "row" || name == "col" || name == "q";
    const RE2& form =
        is_number ? R"((\d{1,8})\b)"_re
        : is_flat
            ? R"(\[((?:[\s,]*\d{1,8}\b)*)[\s,]*\])"_re
            : R"(\[((?:[\s,]*(?:\[\s*\d{1,8}[\s,]+\d{1,8}[\s,]*\]|\|\s*\d{1,8}[\s,]+\d{1,8}\b))*)[\s,|]*\])"_re;
    Require(RE2::Consume(&rest, form, &value), line, "the value of ", name, " is not ",
            is_number ? "a whole number"
            : is_flat ? "a list of whole numbers"
                      : "a list of pairs of whole numbers");
    std::vector<int>& numbers = parameters[name];
    for (int number = 0; RE2::FindAndConsume(&value, R"((\d+))"_re, &number);)
      numbers.push_back(number);
  }
  return parameters;
}

std::vector<Square> SquaresOf(const std::vector<int>& pairs, int origin) {
  std::vector<Square> squares;
  for (size_t i = 0; i < pairs.size(); i += 2)
    squares.push_back({pairs[i] - origin, pairs[i + 1] - origin});
  return squares;
}

Constraints Assemble(Parameters parameters) {
  Require(parameters.contains("n") && parameters["n"][0] <= kLargestDrawn, 0,
          "n, the size, must be given, from 0 to ", kLargestDrawn);
  Constraints board = {parameters["n"][0], SquaresOf(parameters["init"], 0),
                       SquaresOf(parameters["block"], 1)};
  const std::vector<int>& rows = parameters["row"];
  Require(rows.size() == parameters["col"].size(), 0, "row and col differ in length");
  for (size_t i = 0; i < rows.size(); ++i)
    board.blocks.push_back({rows[i] - 1, parameters["col"][i] - 1});
  for (int row = 0; const int column : parameters["q"]) board.queens.push_back({row++, column - 1});
  const std::vector<Square> diagonals = SquaresOf(parameters["diags"], 0);
  for (const auto& [name, length] :
       {std::pair("m", board.blocks.size()),
        {"numdiags", diagonals.size()},
        {parameters["q"].empty() ? "" : "n", parameters["q"].size()}}) {
    for (const int stated : parameters[name])
      Require(stated == static_cast<int>(length), 0, name, " is ", stated, ", but its list has ",
              length);
  }
  for (const auto [index, kind] : std::set(diagonals.begin(), diagonals.end())) {
    Require(index <= 2 * board.n - 2 && kind <= 1, 0, "[", index, ", ", kind,
            "] is no diagonal: write a number from 0 to ", 2 * board.n - 2, ", then 0 or 1");
    for (int row = 0; row < board.n; ++row) {
      const int column = kind == 1 ? index - row : row + board.n - 1 - index;
      if (column >= 0 && column < board.n) board.blocks.push_back({row, column});
    }
  }
  return board;
}

}  // namespace

bool ReadParameters(Document& document) {
  // "n = 8" alone may be the size of a board in another format, and "q = [...]" a solver's output.
  const RE2& own =
      R"((^"?|;\s*)(letting\s|(m|numdiags)\s*=|n\s*=\s*\d+\s*;\s*($|\w)|)"
      R"((diags|init|blocks|blocked|rows?|cols?)\s*=\s*($|array|\[[\s\[|]*($|[-\d\]]))))"_re;
  if (!document.Has(own) && !(document.Has(R"(^n\s*=)"_re) && document.Has(R"(^q\s*=)"_re)))
    return false;
  document.Is("parameters, whose names say what they count from");
  std::string text;
  int lines = 0;
  for (const Line& line : document.lines) {
    if (line.kind == Line::kText &&
        (RE2::PartialMatch(line.text, R"(^"?(letting\s|\w+\s*=($|[^=])))"_re) ||
         (lines > 0 && RE2::FullMatch(line.text, R"([\d\s,.;|"()\[\]]*(int *\(.*)?)"_re)))) {
      text.append(line.number - std::max(1, std::exchange(lines, line.number)), '\n')
          .append(line.text.data(), line.text.size());
    } else {
      document.Skip(line, "a parameter");
    }
  }
  Parameters parameters = ReadEntries(std::move(text));
  const int origin = parameters["init"].empty() ? 1 : 0;
  document.Add(Assemble(std::move(parameters)), lines, origin);
  return true;
}

}  // namespace nqueens::boards
