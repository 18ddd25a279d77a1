#pragma once

#include <string>

#include "nlohmann/json.hpp"

namespace nqueens {

// Its fields keep their order, and a number that is not finite is null.
using Json = nlohmann::ordered_json;

template <typename Value>
Json OrNull(bool is_known, const Value& value) {
  return is_known ? Json(value) : Json();
}

inline std::string OneLine(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace nqueens
