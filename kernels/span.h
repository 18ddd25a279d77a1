// Every method lays its work out along one line, whose positions are byte strings in dictionary
// order. A subproblem is a stretch of that line. So the coordinator can check that pieces tile a
// campaign, or that a report stays inside its lease, and know nothing of queens.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace nqueens {

using Key = std::string;

// A number as so many big-endian bytes, and back.
inline Key KeyOf(uint64_t number, size_t bytes) {
  Key key;
  while (bytes-- > 0) key.push_back(static_cast<char>(number >> (8 * bytes)));
  return key;
}
inline uint64_t NumberIn(const Key& key) {
  uint64_t number = 0;
  for (const char byte : key) number = number << 8 | static_cast<uint8_t>(byte);
  return number;
}

// The subproblem made of the positions from `begin` up to, and without, `end`.
struct Span {
  Key begin;
  Key end;

  bool operator==(const Span& other) const = default;
};

// A batch of subproblems. It is *tidy* when they are sorted, not empty, and do not touch.
using Spans = std::vector<Span>;

bool IsTidy(const Spans& spans);

// The same positions, as a tidy batch.
Spans Tidy(Spans spans);

// These take and return tidy batches.
Spans Union(const Spans& left, const Spans& right);
Spans Subtract(const Spans& whole, const Spans& part);
bool Contains(const Spans& whole, const Spans& part);

}  // namespace nqueens
