#include "client/version.h"

#include "absl/strings/str_cat.h"
#include "kernels/device.h"

namespace nqueens {

std::string LongVersion() {
  return absl::StrCat("nqueens ", BuildName(),
                      "\nvector target: ", std::string(VectorTargetName()));
}

}  // namespace nqueens
