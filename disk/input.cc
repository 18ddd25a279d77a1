#include "disk/input.h"

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include <iconv.h>
#include <cerrno>
#include <cstring>

#include "absl/strings/str_cat.h"
#include "disk/file.h"
#include "kernels/base/status_macros.h"

namespace nqueens {

void Input::Closer::operator()(gzFile_s* file) const { gzclose(file); }

void Input::Closer::operator()(void* converter) const { iconv_close(converter); }

absl::StatusOr<Input> Input::Open(const std::string& path) {
  const auto open = [&]() -> absl::StatusOr<Input> {
    if (path == "-") return Of(STDIN_FILENO);
    ASSIGN_OR_RETURN(const File file, File::Open(path, O_RDONLY));
    return Of(file.descriptor());
  };
  absl::StatusOr<Input> input = open();
  const absl::Status status = input.ok() ? input->Peek().status() : input.status();
  if (status.ok()) return input;
  return absl::InvalidArgumentError(absl::StrCat("cannot read ", path, ": ", status.message()));
}

absl::StatusOr<Input> Input::Of(int descriptor) {
  Input input("");
  input.file_.reset(gzdopen(fcntl(descriptor, F_DUPFD_CLOEXEC, 0), "rb"));
  if (!input.file_) return absl::InvalidArgumentError(std::strerror(errno));
  return input;
}

absl::StatusOr<std::string_view> Input::Peek() {
  if (file_ && skipped_ == piece_.size()) {
    piece_.resize(kPieceBytes);
    const int got = gzread(file_.get(), piece_.data(), kPieceBytes);
    const int cause = errno;
    int code = Z_OK;
    gzerror(file_.get(), &code);
    piece_.resize(code == Z_OK ? got : 0);
    skipped_ = 0;
    if (code != Z_OK) {
      return absl::InvalidArgumentError(
          code == Z_ERRNO ? std::strerror(cause) : "it is gzipped, but damaged or cut short");
    }
    if (offset_ == 0 && !converter_ &&
        (piece_.starts_with("\xFF\xFE") || piece_.starts_with("\xFE\xFF"))) {
      void* const converter = iconv_open("UTF-8", "UTF-16");
      if (reinterpret_cast<intptr_t>(converter) == -1)
        return absl::InvalidArgumentError("this system cannot read UTF-16");
      converter_.reset(converter);
    }
    if (converter_) RETURN_IF_ERROR(Convert());
  }
  return std::string_view(piece_).substr(skipped_);
}

absl::Status Input::Convert() {
  unconverted_ += piece_;
  piece_.resize(2 * unconverted_.size());
  char* in = unconverted_.data();
  char* out = piece_.data();
  size_t in_left = unconverted_.size();
  size_t out_left = piece_.size();
  if (iconv(converter_.get(), &in, &in_left, &out, &out_left) == SIZE_MAX && errno == EILSEQ)
    return absl::InvalidArgumentError("it is UTF-16, but damaged");
  piece_.resize(piece_.size() - out_left);
  unconverted_.erase(0, unconverted_.size() - in_left);
  return absl::OkStatus();
}

bool Input::IsGzipped() const { return file_ && gzdirect(file_.get()) == 0; }

absl::StatusOr<std::string> ReadSmallFile(const std::string& path, size_t most_bytes) {
  ASSIGN_OR_RETURN(Input input, Input::Open(path));
  for (std::string bytes; bytes.size() <= most_bytes;) {
    const absl::StatusOr<std::string_view> piece = input.Peek();
    if (!piece.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat("cannot read ", path, ": ", piece.status().message()));
    }
    if (piece->empty()) return bytes.erase(0, bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0);
    bytes += *piece;
    input.Skip(piece->size());
  }
  return absl::InvalidArgumentError(
      absl::StrCat(path, " is too large: the limit is ", most_bytes >> 10, " KB"));
}

}  // namespace nqueens
