// Early returns for absl::Status, which Abseil does not ship.
#pragma once

#include <utility>

#include "absl/status/status.h"

#define RETURN_IF_ERROR(expression)                                                              \
  do {                                                                                           \
    if (absl::Status nqueens_status = (expression); !nqueens_status.ok()) return nqueens_status; \
  } while (false)

#define NQUEENS_PASTE_(left, right) left##right
#define NQUEENS_PASTE(left, right) NQUEENS_PASTE_(left, right)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define NQUEENS_ASSIGN_OR_RETURN(holder, target, expression) \
  auto holder = (expression);                                \
  if (!holder.ok()) return holder.status();                  \
  target = *std::move(holder)
// NOLINTEND(bugprone-macro-parentheses)

#define ASSIGN_OR_RETURN(target, expression) \
  NQUEENS_ASSIGN_OR_RETURN(NQUEENS_PASTE(status_or_, __LINE__), target, expression)
