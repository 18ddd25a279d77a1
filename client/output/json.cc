#include "client/output/json.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"

namespace nqueens {
namespace {

std::string Print(const google::protobuf::Value& value) {
  std::string text;
  return google::protobuf::util::MessageToJsonString(value, &text).ok() ? text : "null";
}

}  // namespace

std::string JsonText(const std::string& text) {
  // The library takes a hundred times as long, and a ledger has millions of plain words.
  const auto is_plain = [](char letter) {
    return absl::ascii_isalnum(letter) || absl::StrContains(" +,-./=()", letter);
  };
  if (std::ranges::all_of(text, is_plain)) return '"' + text + '"';
  google::protobuf::Value value;
  value.set_string_value(text);
  return Print(value);
}

std::string JsonNumber(double number) {
  google::protobuf::Value value;
  value.set_number_value(number);
  return std::isfinite(number) ? Print(value) : "null";
}

Json& Json::Text(const char* name, const std::string& text) { return Add(name, JsonText(text)); }

Json& Json::Number(const char* name, std::optional<double> number) {
  return Add(name, number ? JsonNumber(*number) : "null");
}

Json& Json::List(const char* name, const std::vector<Json>& objects) {
  const auto append = [](std::string* out, const Json& object) { *out += object.ToString(); };
  return Add(name, "[" + absl::StrJoin(objects, ",", append) + "]");
}

Json& Json::Texts(const char* name, const std::vector<std::string>& texts) {
  google::protobuf::Value value;
  value.mutable_list_value();
  for (const std::string& text : texts)
    value.mutable_list_value()->add_values()->set_string_value(text);
  return Add(name, Print(value));
}

Json& Json::Add(const char* name, const std::string& value) {
  absl::StrAppend(&fields_, fields_.empty() ? "" : ",", "\"", name, "\":", value);
  return *this;
}

}  // namespace nqueens
