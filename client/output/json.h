#pragma once

#include <optional>
#include <string>
#include <vector>

namespace nqueens {

std::string JsonText(const std::string& text);
// "null" unless it is finite.
std::string JsonNumber(double number);

// An object whose fields keep their order, which protobuf's Struct would not.
class Json {
 public:
  Json& Text(const char* name, const std::string& text);
  // Null if it is absent, or not finite.
  Json& Number(const char* name, std::optional<double> number);
  Json& Flag(const char* name, bool flag) { return Add(name, flag ? "true" : "false"); }
  Json& List(const char* name, const std::vector<Json>& objects);
  Json& Texts(const char* name, const std::vector<std::string>& texts);
  Json& Object(const char* name, const Json& object) { return Add(name, object.ToString()); }

  // On one line.
  std::string ToString() const { return "{" + fields_ + "}"; }

 private:
  Json& Add(const char* name, const std::string& value);

  std::string fields_;
};

}  // namespace nqueens
