// PyCSP3's JSON: one object with "n", and lists of pairs from 0 under "blocks" and "queens".
#include <set>

#include "client/boards/document.h"
#include "nlohmann/json.hpp"

namespace nqueens::boards {
namespace {

using Json = nlohmann::json;

int WholeNumber(const Json& value) {
  int number = 0;
  Require(RE2::FullMatch(value.dump(), R"re("?(-?\d{1,8})(?:\.0)?"?)re"_re, &number), 0,
          Quoted(value.dump()), " is not a whole number");
  return number;
}

// Each pair is taken as it is parsed, so that the parser keeps none.
Constraints Parse(const std::string& text) {
  Constraints board = {-1};
  std::set<std::string> keys;
  std::string key;
  int numbers = 0;  // Since the last pair.
  const auto take = [&](int depth, Json::parse_event_t event, const Json& value) {
    using Event = Json::parse_event_t;
    if (event == Event::key) {
      key = value == "blocked" ? "blocks" : value == "init" ? "queens" : value.get<std::string>();
      Require((key == "n" || key == "blocks" || key == "queens") && keys.insert(key).second, 0,
              "expected n, blocks or queens, each once, but found ", Quoted(key));
    } else if (key == "n" && depth == 1) {
      board.n = WholeNumber(value);
    } else if (event == Event::array_end && depth == 2 && std::exchange(numbers, 0) == 2) {
      (key == "queens" ? board.queens : board.blocks)
          .push_back({WholeNumber(value[0]), WholeNumber(value[1])});
      return false;
    } else {
      const bool is_number = event == Event::value && depth == 3 && ++numbers <= 2;
      Require(is_number || (event == Event::array_start ? depth == 1 || depth == 2
                            : event == Event::array_end ? depth == 1
                                                        : depth == 0),
              0, "expected one object, with n and lists of pairs");
    }
    return true;
  };
  try {
    Require(Json::parse(text, take).contains("n"), 0, "n, the size, is missing");
  } catch (const Json::exception& error) {
    Require(false, 0,
            "it is not JSON:", std::string(std::strchr(error.what(), ']') + 1).substr(0, 150));
  }
  return board;
}

}  // namespace

bool ReadJson(Document& document) {
  const RE2& start = R"(^\[?\s*\{\s*($|["']?\w+["']?\s*:))"_re;
  if (!document.Has(start) || !document.Has(R"(["'a-z]\s*:)"_re)) return false;
  document.Is("JSON, which counts from 0");
  std::string text;
  int lines = 0;
  for (int64_t depth = 0; const Line& line : document.lines) {
    if (line.kind != Line::kText || (depth <= 0 && !RE2::PartialMatch(line.text, start))) {
      document.Skip(line, "a part of the JSON object");
      continue;
    }
    for (const char letter : line.text) depth += letter == '{' ? 1 : letter == '}' ? -1 : 0;
    text.append(line.number - std::max(1, std::exchange(lines, line.number)), '\n')
        .append(line.text.data(), line.text.size());
  }
  RE2::GlobalReplace(&text, R"(,+(\s*[\]}]|$))"_re, R"(\1)");  // Trailing commas.
  document.Add(Parse(text), lines, 0, kMaxCompletionSize);
  return true;
}

}  // namespace nqueens::boards
