// The other tests of the kernels link the build with assertions, whose machine code differs.
#include "tests/kernels/targets_test.cc"

#include "kernels/base/checked.h"

static_assert(!nqueens::kIsChecked);
