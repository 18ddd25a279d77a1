// Adds up who counted what, when, and for how long.
#pragma once

#include <compare>
#include <map>
#include <string>

#include "kernels/planner.h"
#include "nqueens/v1/result.pb.h"

namespace nqueens {

struct Report {
  // A text is empty where it is unknown.
  struct Counter {
    std::string machine;  // Its tag.
    std::string name;     // If a user gave it one.
    std::string model;
    std::string build;
    std::string kernel;

    auto operator<=>(const Counter& other) const = default;  // NOLINT(modernize-use-nullptr)
  };

  struct Effort {
    int64_t results = 0;
    int64_t checks = 0;
    int64_t untimed = 0;  // Of both: earlier releases noted no date, and no processor time.
    Weight weight = 0;    // Of the results.
    double cpu_seconds = 0;
    double card_seconds = 0;

    bool is_timed() const { return results + checks > untimed; }
  };

  // `weight` is that of its work. One that was taken back is passed over.
  void Add(const v1::Result& result, Weight weight);

  std::map<Counter, Effort> efforts;
  Effort total;
  // In seconds since 1970; 0 if unknown.
  int64_t began_at = 0;
  int64_t ended_at = 0;
  // Of the results that another machine has confirmed, and of those that only their own has.
  Weight confirmed_elsewhere = 0;
  Weight confirmed_at_home = 0;
};

}  // namespace nqueens
