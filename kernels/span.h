// Every method lays its work out along one line, whose positions are byte strings in dictionary
// order. A subproblem is a stretch of that line. So the coordinator can check that pieces tile a
// campaign, or that a report stays inside its lease, and know nothing of queens.
#pragma once

#include <string>
#include <vector>

namespace nqueens {

using Key = std::string;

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
