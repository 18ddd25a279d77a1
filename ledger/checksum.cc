#include "ledger/checksum.h"

#include <zlib.h>

#include "absl/strings/str_format.h"

namespace nqueens {
namespace {

std::string EndingFor(std::string start) {
  std::erase(start, ' ');
  return absl::StrFormat(R"(,"crc":"%08x"})",
                         crc32_z(0, reinterpret_cast<const Bytef*>(start.data()), start.size()));
}

}  // namespace

std::string WithChecksum(std::string object) {
  object.pop_back();
  return object + EndingFor(object);
}

Checksum ChecksumOf(std::string line) {
  std::erase(line, ' ');
  const size_t ending = line.rfind(R"(,"crc":)");
  if (ending == std::string::npos) return Checksum::kAbsent;
  return line.substr(ending) == EndingFor(line.substr(0, ending)) ? Checksum::kHolds
                                                                  : Checksum::kFails;
}

}  // namespace nqueens
