// Facts for an answer set solver, or from one. They count from 1, and those of several boards or
// answers are never run together.
#include <set>

#include "client/boards/document.h"

namespace nqueens::boards {
namespace {

constexpr char kFact[] = "a fact such as board(8), num(1..8), queen(1,2) or block(1,2)";

// The facts of one board.
struct Section {
  Constraints board;
  std::map<std::string, std::set<int>> sizes;  // By name: one number, or all from 1 to the size.
  int line = 0;                                // Of the last.
  bool has_answer = false;
};

void AddBoard(Section section, bool is_alone, Document& document) {
  auto& [board, sizes, line, has_answer] = section;
  std::optional<int> n = sizes.empty() ? StatedSize(document) : *sizes.begin()->second.rbegin();
  for (const auto& [name, numbers] : sizes) {
    const bool is_range = *numbers.begin() == 1 && std::ssize(numbers) == n;
    Require(*numbers.rbegin() == n && (numbers.size() == 1 || is_range), line, "the facts ", name,
            "(...) do not give the one size of a square board, counted from 1");
  }
  // A solver's answer has no size, but a queen in every row.
  board.n = n.value_or(static_cast<int>(board.queens.size()));
  const auto is_on = [&](Square queen) {
    return std::max(queen.row, queen.column) < section.board.n;
  };
  Require(n || (std::ranges::all_of(board.queens, is_on) && board.n > 3), 0,
          "no fact gives the size; give N");
  document.Add(board, line, 1);
  Require(n || IsWholeSolution(board), 0, "no fact gives the size; give N");
  Require(
      std::ssize(board.queens) <= board.n && (is_alone || !sizes.empty() || IsWholeSolution(board)),
      line,
      "the facts up to here could be of one board or of several; give each board a file of its "
      "own");
}

void ReadLine(const Line& line, Section& section, std::optional<int>& constant) {
  const RE2& square =
      R"([\s,;"]*(queen|q|block|blocked)\s*\(\s*(-?\d{1,8})\s*,\s*(-?\d{1,8})\s*\)\s*\.?)"_re;
  const RE2& size =
      R"([\s,;"]*(board|size|n|num|number|dim|row|col|column)\s*\(\s*(1\s*\.\.\s*)?(\d{1,3}|1000|n)\s*\)\s*\.?)"_re;
  section.line = line.number;
  std::string name;
  std::string range;
  std::string last;
  Square place;
  for (Text rest = line.text; !RE2::FullMatch(rest, R"([\s,;"]*)"_re);) {
    if (RE2::Consume(&rest, square, &name, &place.row, &place.column)) {
      (name[0] == 'q' ? section.board.queens : section.board.blocks)
          .push_back({place.row - 1, place.column - 1});
    } else if (RE2::Consume(&rest, R"(\s*#const +n *= *(\d{1,3}|1000) *\.?)"_re, &place.row)) {
      section.sizes["n"].insert(*(constant = place.row));
    } else {
      const Text fact = rest;
      Require(RE2::Consume(&rest, size, &name, &range, &last), line.number, Quoted(fact),
              " is not ", kFact);
      Require(last != "n" || constant, line.number, "no #const above gives n; give N");
      const int high = last == "n" ? constant.value_or(0) : std::stoi(last);
      for (int number = range.empty() ? high : std::min(1, high); number <= high; ++number) {
        Require(section.sizes[name].insert(number).second, line.number,
                "the size is given again; give each board a file of its own");
      }
    }
  }
}

}  // namespace

bool ReadFacts(Document& document) {
  if (!document.Has(
          R"(^[\s"]*(#const |\w+\s*\(\s*\d[\d\s.,n]*\)\s*\.|(q|queen|block(ed)?)\s*\([-\d\s,]+\)\W*($|[a-z])))"_re))
    return false;
  document.Is("facts, which count from 1");
  Section section;
  std::optional<int> constant = document.hints.n;
  for (const Line& line : document.lines) {
    const bool has_facts =
        line.kind == Line::kText &&
        RE2::PartialMatch(line.text, R"(^[\s"]*(#const |:-|\w+\s*\(\s*-?\d{1,3}\D))"_re);
    // A solver prints each answer as a line of atoms with no periods.
    const bool is_answer = has_facts && RE2::FullMatch(line.text, R"([^.]*\([^.]*\([^.]*)"_re);
    const bool is_heading =
        !has_facts &&
        RE2::PartialMatch(
            line.text,
            R"(\b(answer|solution|model|board|instance|case|puzzle)[\s:#]*\d+\W*$|^---)"_re);
    if ((is_answer && section.has_answer) || (is_heading && section.board != Constraints()))
      AddBoard(std::exchange(section, {}), false, document);
    section.has_answer |= is_answer;
    has_facts ? ReadLine(line, section, constant) : document.Skip(line, kFact);
  }
  if (section.line > 0 || document.boards.empty())
    AddBoard(section, document.boards.empty(), document);
  return true;
}

}  // namespace nqueens::boards
