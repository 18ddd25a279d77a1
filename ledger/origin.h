// Where a result came from, for people.
#pragma once

#include <string>

#include "absl/strings/str_cat.h"
#include "nqueens/v1/result.pb.h"

namespace nqueens {

// The name of a `count`'s worker, unless its user gives one.
inline constexpr char kLocalName[] = "local";

// Empty unless a user gave it one.
inline std::string GivenNameOf(const v1::WorkerIdentity& worker) {
  const bool is_made =
      worker.name() == kLocalName || worker.name().starts_with(worker.machine() + "-");
  return is_made && !worker.machine().empty() ? "" : worker.name();
}

// What --without and `quarantine` take.
inline std::string HandleOf(const v1::WorkerIdentity& worker) {
  return GivenNameOf(worker).empty() ? worker.machine() : worker.name();
}

// Such as "by local on machine 1a2b3c4d, in shard 7/100".
inline std::string OriginOf(const v1::Result& result) {
  const v1::WorkerIdentity& worker = result.run().worker();
  std::string text = "by " + (worker.name().empty() ? "an unknown worker" : worker.name());
  if (!worker.machine().empty()) text += " on machine " + worker.machine();
  if (result.has_shard())
    absl::StrAppend(&text, ", in shard ", result.shard().index(), "/", result.shard().shards());
  return text;
}

}  // namespace nqueens
