#include "server/scheduler/public_names.h"

#include <algorithm>

#include "absl/strings/ascii.h"

namespace nqueens {

void DerivePublicName(WorkerRecord& worker, const Tagger& tag_of) {
  worker.public_name = worker.name;
  // The hardware of a CPU was the given name, or else the host, and then its kind.
  if (worker.hardware.starts_with(worker.name + " ")) return;
  const size_t dash = worker.name.rfind('-');
  const std::string pid = dash == std::string::npos ? "" : worker.name.substr(dash + 1);
  if (!pid.empty() && std::ranges::all_of(pid, absl::ascii_isdigit)) {
    worker.host = worker.name.substr(0, dash);
    worker.machine = tag_of(worker.host);
    worker.public_name = worker.machine + "-" + pid;
  } else if (worker.hardware.ends_with(" cpu")) {
    worker.host = worker.hardware.substr(0, worker.hardware.rfind(' '));
    worker.machine = tag_of(worker.host);
  }
}

}  // namespace nqueens
