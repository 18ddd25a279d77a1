#include "server/limits.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"

namespace nqueens {
namespace {

// As strict as the parser at the other end of a call, which would refuse the whole message.
bool IsUtf8(const std::string& text) {
  v1::WorkerIdentity message;
  message.set_name(text);
  return message.ParseFromString(message.SerializeAsString());
}

// U+0080 to U+009F, some of which terminals take for the start of a command.
bool IsC1Control(char first, char second) { return first == '\xC2' && (second & 0xE0) == 0x80; }

}  // namespace

absl::Status CheckRange(const char* what, double value, double most) {
  if (value >= 0 && value <= most) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(what, " must be from 0 to ", most));
}

absl::StatusOr<Page> ReadPage(int size, const std::string& token) {
  Page page = {size == 0 ? kMaxPageSize : std::min(size, kMaxPageSize), 0};
  if (!token.empty() && !absl::SimpleAtoi(token, &page.after)) {
    return absl::InvalidArgumentError("that page token did not come from a list");
  }
  if (size < 0) return absl::InvalidArgumentError("the page size is negative");
  return page;
}

absl::Status CheckText(const char* what, const std::string& text, size_t max_bytes) {
  if (text.size() > max_bytes) {
    return absl::InvalidArgumentError(absl::StrCat(what, " is over ", max_bytes, " bytes long"));
  }
  if (std::ranges::any_of(text, absl::ascii_iscntrl) ||
      std::ranges::adjacent_find(text, IsC1Control) != text.end()) {
    return absl::InvalidArgumentError(absl::StrCat(what, " has a control character"));
  }
  if (!std::ranges::all_of(text, absl::ascii_isascii) && !IsUtf8(text))
    return absl::InvalidArgumentError(absl::StrCat(what, " is not UTF-8 text"));
  return absl::OkStatus();
}

absl::Status Check(const v1::WorkerIdentity& worker) {
  if (worker.id() <= 0) return absl::InvalidArgumentError("a worker's id must be above zero");
  RETURN_IF_ERROR(CheckText("the worker's name", worker.name(), kMaxNameBytes));
  RETURN_IF_ERROR(CheckText("the worker's public name", worker.public_name(), kMaxNameBytes));
  RETURN_IF_ERROR(CheckText("the worker's machine", worker.machine(), kMaxNameBytes));
  RETURN_IF_ERROR(CheckText("the worker's host", worker.host(), kMaxNameBytes));
  RETURN_IF_ERROR(CheckText("the worker's device", worker.device(), kMaxNameBytes));
  RETURN_IF_ERROR(CheckText("the worker's hardware", worker.hardware(), 2 * kMaxNameBytes));
  RETURN_IF_ERROR(CheckText("the worker's model", worker.model(), kMaxNameBytes));
  RETURN_IF_ERROR(CheckRange("the worker's threads", worker.threads(), 1e6));
  return CheckText("the worker's build", worker.build(), kMaxNameBytes);
}

absl::Status Check(const v1::LeaseRequest& request) {
  RETURN_IF_ERROR(CheckRange("the number of kernels", request.kernels_size(), kMaxKernelOffers));
  for (const v1::KernelOffer& kernel : request.kernels()) {
    RETURN_IF_ERROR(CheckText("a kernel's name", kernel.name(), kMaxNameBytes));
    RETURN_IF_ERROR(CheckRange("the number of cuts", kernel.cuts_size(), kMaxKernelOffers));
    if (kernel.cuts().empty())
      return absl::FailedPreconditionError(
          "this worker is too old for its coordinator; upgrade it");
  }
  return CheckRange("cores", request.cores(), 1e6);
}

absl::Status Check(const v1::ReportRequest& report) {
  RETURN_IF_ERROR(CheckText("the error", report.error(), kMaxErrorBytes));
  RETURN_IF_ERROR(CheckRange("the number of spans",
                             report.done().spans_size() + report.returned().spans_size(),
                             kMaxSpansPerReport));
  if (report.sequence() < 1) return absl::InvalidArgumentError("reports are numbered from 1");
  RETURN_IF_ERROR(CheckRange("the lane use", report.lane_use(), 1));
  RETURN_IF_ERROR(CheckRange("processor seconds", report.cpu_seconds(), 1e12));
  RETURN_IF_ERROR(CheckRange("card seconds", report.card_seconds(), 1e9));
  return CheckRange("seconds", report.seconds(), 1e9);
}

}  // namespace nqueens
