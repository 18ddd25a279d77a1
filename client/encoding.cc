#include "client/encoding.h"

#include <cstdint>

#include "absl/strings/str_replace.h"

namespace nqueens {

std::string Normalized(std::string text) {
  const bool is_big = text.starts_with("\xFE\xFF") || (text.size() > 1 && text[0] == 0);
  if (is_big || text.starts_with("\xFF\xFE") || (text.size() > 1 && text[1] == 0)) {
    std::string utf8;
    const auto unit_at = [&](size_t i) -> uint32_t {
      return static_cast<uint8_t>(text[i + (is_big ? 1 : 0)]) |
             static_cast<uint8_t>(text[i + (is_big ? 0 : 1)]) << 8;
    };
    for (size_t i = 0; i + 1 < text.size(); i += 2) {
      uint32_t point = unit_at(i);
      if (point >> 10 == 0x36 && i + 3 < text.size())
        point = 0x10000 + ((point & 0x3FF) << 10 | (unit_at(i += 2) & 0x3FF));
      const int tail =
          (point >= 0x80 ? 1 : 0) + (point >= 0x800 ? 1 : 0) + (point >= 0x10000 ? 1 : 0);
      utf8 += static_cast<char>(tail == 0 ? point : 0xFF80 >> tail | point >> 6 * tail);
      for (int byte = tail; byte-- > 0;)
        utf8 += static_cast<char>(0x80 | (point >> 6 * byte & 0x3F));
    }
    text = utf8;
  }
  return absl::StrReplaceAll(
      text, {{"\xEF\xBB\xBF", ""}, {"\xC2\xA0", " "}, {"\r\n", "\n"}, {"\r", "\n"}});
}

}  // namespace nqueens
