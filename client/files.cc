#include "client/files.h"

#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "kernels/status_macros.h"

namespace nqueens {

absl::StatusOr<std::shared_ptr<std::istream>> OpenInput(const std::string& path) {
  if (path == "-") return std::shared_ptr<std::istream>(&std::cin, [](std::istream* /*kept*/) {});
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(path, ignored);
  auto file = std::make_shared<std::ifstream>(path, std::ios::binary);
  if (file->is_open() && !is_folder) return file;
  return absl::InvalidArgumentError(
      absl::StrCat("cannot read ", path, ": ", std::strerror(is_folder ? EISDIR : errno)));
}

absl::StatusOr<std::string> ReadSmallFile(const std::string& path, size_t most_bytes) {
  ASSIGN_OR_RETURN(const std::shared_ptr<std::istream> input, OpenInput(path));
  std::string bytes(most_bytes + 1, '\0');
  bytes.resize(input->read(bytes.data(), std::ssize(bytes)).gcount());
  if (input->bad()) return absl::InvalidArgumentError("cannot read " + path);
  if (bytes.size() <= most_bytes) return bytes;
  return absl::InvalidArgumentError(
      absl::StrCat(path, " is too large: the limit is ", most_bytes >> 10, " KB"));
}

std::string Normalized(std::string text) {
  const bool is_big = text.starts_with("\xFE\xFF") || (text.size() > 1 && text[0] == 0);
  if (is_big || text.starts_with("\xFF\xFE") || (text.size() > 1 && text[1] == 0)) {
    std::string narrow;
    for (size_t i = 0; i + 1 < text.size(); i += 2) {
      const int unit = static_cast<uint8_t>(text[i + (is_big ? 1 : 0)]) |
                       static_cast<uint8_t>(text[i + (is_big ? 0 : 1)]) << 8;
      if (unit != 0xFEFF)
        narrow += unit < 0x80 ? static_cast<char>(unit) : unit == 0xA0 ? ' ' : '?';
    }
    text = narrow;
  }
  return absl::StrReplaceAll(
      text, {{"\xEF\xBB\xBF", ""}, {"\xC2\xA0", " "}, {"\r\n", "\n"}, {"\r", "\n"}});
}

}  // namespace nqueens
