#include <iostream>

#include "absl/strings/str_cat.h"
#include "client/commands/commands.h"
#include "client/commands/device_report.h"
#include "client/machine.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/json.h"
#include "client/version.h"
#include "disk/file.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/host.h"
#include "kernels/runtime/probe.h"
#include "kernels/runtime/self_test.h"
#include "kernels/simt/cuda_gpu.h"

namespace nqueens {
namespace {

std::string DescribeDriver() {
  const std::string release = ReadStartOf("/sys/module/nvidia/version", 64).value_or("");
  const std::string cuda = simt::DriverVersion();
  if (cuda == "none") return cuda;
  return absl::StrCat(release.substr(0, release.find('\n')), release.empty() ? "" : ", ",
                      "for CUDA ", cuda);
}

// Returns how many lines failed.
int ReportOnDevices(const Options& options, const std::vector<Device>& devices, Json& json) {
  if (!options.json) std::cout << '\n' << LongVersion() << "\ndriver: " << DescribeDriver() << '\n';
  std::vector<Json> lines;
  int failures = 0;
  for (const Device& device : devices) {
    if (!options.json) std::cout << '\n' << Printable(device.name) << ":\n";
    DeviceReport report(device, options.report_seconds, options.how.kernel, !options.json);
    report.Run();
    failures += report.failures();
    lines.insert(lines.end(), report.lines().begin(), report.lines().end());
  }
  json = {{"build", BuildName()}, {"driver", DescribeDriver()}, {"lines", lines}};
  return failures;
}

}  // namespace

absl::Status RunSelfTest(const Options& options) {
  ASSIGN_OR_RETURN(std::vector<Device> devices, ChooseDevices(options.how));
  // A report is of the GPUs, unless there are none or --threads asks for the CPU too.
  if (options.report && !options.how.threads && devices.size() > 1) devices.erase(devices.begin());
  std::vector<std::vector<std::string>> rows = {{"DEVICE", "METHOD", "KERNEL", "RESULT"}};
  std::vector<Json> tests;
  int failures = 0;
  for (const Device& device : devices) {
    for (const KernelEntry& kernel : device.kernels) {
      if (!options.how.kernel.empty() && !kernel.is_chosen) continue;
      // A report goes on to larger boards by itself.
      absl::Status status =
          TestKernel(device, kernel, options.report ? Depth::kQuick : Depth::kThorough);
      if (status.ok() && device.kind != Device::Kind::kEmulatedGpu)
        status = Probe(kernel, *kernel.make(), {});
      failures += status.ok() ? 0 : 1;
      const std::string method(NameOf(kernel.method));
      const std::string result = status.ok() ? "ok" : absl::StrCat("FAILED: ", status.message());
      rows.push_back({device.name, method, kernel.name, result});
      tests.push_back({{"device", device.name},
                       {"method", method},
                       {"kernel", kernel.name},
                       {"result", result}});
    }
  }
  if (!options.json)
    std::cout << FormatTable(rows) << "\nIn ledgers this machine, " << HostName()
              << ", has the tag " << MachineTag() << ".\n"
              << std::flush;
  Json report;
  const int failed_lines = options.report ? ReportOnDevices(options, devices, report) : 0;
  Json json = {{"ok", failures + failed_lines == 0},
               {"host", HostName()},
               {"machine", MachineTag()},
               {"tests", tests}};
  if (options.report) json["report"] = report;
  if (options.json) std::cout << OneLine(json) << '\n';
  if (failed_lines > 0)
    return absl::DataLossError(
        absl::StrCat(failed_lines, " lines of the report failed; do not count with those kernels"));
  if (failures == 0) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat(failures, " kernels failed; do not count with them"));
}

}  // namespace nqueens
