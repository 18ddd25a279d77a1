#pragma once

#include <cstring>
#include <memory>

#include "absl/functional/function_ref.h"
#include "disk/new_file.h"
#include "kernels/base/status_macros.h"
#include "nqueens/v1/campaign_service.pb.h"

namespace nqueens {

// Results that wait on the disk. A merged ledger starts with its answer, which is known only once
// every shard has been read, and a pipe cannot be read twice.
class ResultSpool {
 public:
  struct Stretch {
    off_t begin = 0;
    off_t end = 0;
  };

  // The file is never committed.
  explicit ResultSpool(std::unique_ptr<NewFile> file) : file_(std::move(file)) {}

  off_t size() const { return file_->size(); }

  absl::Status Add(const v1::Result& result) {
    const std::string bytes = result.SerializeAsString();
    const size_t length = bytes.size();
    RETURN_IF_ERROR(file_->Append({reinterpret_cast<const char*>(&length), sizeof(length)}));
    return file_->Append(bytes);
  }

  absl::Status ForEach(Stretch stretch, absl::FunctionRef<absl::Status(v1::Result&)> visit) {
    for (off_t at = stretch.begin; at < stretch.end;) {
      size_t length = 0;
      ASSIGN_OR_RETURN(const std::string head, file_->ReadAt(at, sizeof(length)));
      std::memcpy(&length, head.data(), sizeof(length));
      ASSIGN_OR_RETURN(const std::string bytes, file_->ReadAt(at + std::ssize(head), length));
      at += std::ssize(head) + std::ssize(bytes);
      v1::Result result;
      if (!result.ParseFromString(bytes)) return absl::DataLossError("a scratch file is damaged");
      RETURN_IF_ERROR(visit(result));
    }
    return absl::OkStatus();
  }

 private:
  std::unique_ptr<NewFile> file_;
};

}  // namespace nqueens
