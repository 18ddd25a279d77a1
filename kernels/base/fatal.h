#pragma once

#include <cstdio>
#include <cstdlib>

namespace nqueens {

// For the few failures that no caller could survive. Nothing is unwound, as after a crash, which
// every stored file is made to outlast.
[[noreturn]] inline void Die(const char* cause) {
  std::fprintf(stderr, "nqueens: %s\n", cause);
  std::_Exit(EXIT_FAILURE);
}

[[noreturn]] inline void DieOfMemory() {
  Die("out of memory or address space; lower --threads or --memory, or raise the limit (ulimit "
      "-v)");
}

}  // namespace nqueens
