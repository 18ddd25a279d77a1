// The headers that most files of the kernels need, and that take longest to read. The build reads
// them once. No file may rely on that.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <random>
#include <span>
#include <thread>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "absl/synchronization/mutex.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif
