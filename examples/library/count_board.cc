#include <iostream>

#include "kernels/solve.h"

int main() {
  const absl::StatusOr<nqueens::Answer> answer = nqueens::Solve({.n = 14});
  if (!answer.ok()) {
    std::cerr << answer.status() << '\n';
    return 1;
  }
  std::cout << answer->count << '\n';
}
