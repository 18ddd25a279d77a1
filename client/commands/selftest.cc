#include <iostream>

#include "absl/strings/str_cat.h"
#include "client/commands/commands.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/json.h"
#include "kernels/base/status_macros.h"
#include "worker/self_test.h"

namespace nqueens {

absl::Status RunSelfTest(const Options& options) {
  ASSIGN_OR_RETURN(const std::vector<Device> devices, ChooseDevices(options.how));
  std::vector<std::vector<std::string>> rows = {{"DEVICE", "METHOD", "KERNEL", "RESULT"}};
  std::vector<Json> tests;
  int failures = 0;
  for (const Device& device : devices) {
    for (const KernelEntry& kernel : device.kernels) {
      if (!options.how.kernel.empty() && !kernel.is_chosen) continue;
      const absl::Status status = TestKernel(device, kernel, Depth::kThorough);
      failures += status.ok() ? 0 : 1;
      const std::string method(NameOf(kernel.method));
      const std::string result = status.ok() ? "ok" : absl::StrCat("FAILED: ", status.message());
      rows.push_back({device.name, method, kernel.name, result});
      tests.push_back(Json()
                          .Text("device", device.name)
                          .Text("method", method)
                          .Text("kernel", kernel.name)
                          .Text("result", result));
    }
  }
  std::cout << (options.json
                    ? Json().Flag("ok", failures == 0).List("tests", tests).ToString() + "\n"
                    : FormatTable(rows));
  if (failures == 0) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat(failures, " kernels failed; do not count with them"));
}

}  // namespace nqueens
