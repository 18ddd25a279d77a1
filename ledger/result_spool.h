#pragma once

#include <cstring>
#include <memory>

#include "absl/functional/function_ref.h"
#include "disk/new_file.h"
#include "kernels/base/status_macros.h"
#include "nqueens/v1/result.pb.h"

namespace nqueens {

// Results that wait to be read again, since a pipe cannot be. Many wait on the disk.
class ResultSpool {
 public:
  struct Stretch {
    off_t begin = 0;
    off_t end = 0;
  };

  // Its file lies beside `path`, and never gets that name.
  explicit ResultSpool(std::string path) : path_(std::move(path)) {}

  off_t size() const { return file_ ? file_->size() : std::ssize(memory_); }

  absl::Status Add(const v1::Result& result) {
    constexpr size_t kMostInMemory = 8 << 20;
    const std::string bytes = result.SerializeAsString();
    const auto length = static_cast<uint32_t>(bytes.size());
    memory_.append(reinterpret_cast<const char*>(&length), sizeof(length)).append(bytes);
    if (!file_ && memory_.size() > kMostInMemory) {
      ASSIGN_OR_RETURN(file_, NewFile::Begin(path_, 0600));
    }
    return file_ ? file_->Append(std::exchange(memory_, {})) : absl::OkStatus();
  }

  absl::Status ForEach(Stretch stretch, absl::FunctionRef<absl::Status(v1::Result&)> visit) {
    v1::Result result;
    for (off_t at = stretch.begin; at < stretch.end;) {
      uint32_t length = 0;
      ASSIGN_OR_RETURN(const std::string head, ReadAt(at, sizeof(length)));
      std::memcpy(&length, head.data(), sizeof(length));
      ASSIGN_OR_RETURN(const std::string bytes, ReadAt(at + std::ssize(head), length));
      at += std::ssize(head) + std::ssize(bytes);
      if (!result.ParseFromString(bytes)) return absl::DataLossError("a scratch file is damaged");
      RETURN_IF_ERROR(visit(result));
    }
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<std::string> ReadAt(off_t at, size_t bytes) {
    return file_ ? file_->ReadAt(at, bytes) : memory_.substr(at, bytes);
  }

  std::string path_;
  std::string memory_;
  std::unique_ptr<NewFile> file_;
};

}  // namespace nqueens
