#include "client/machine.h"

#include <openssl/hmac.h>
#include <openssl/rand.h>
#include <unistd.h>

#include <array>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "client/version.h"
#include "disk/home.h"
#include "disk/new_file.h"
#include "kernels/base/fatal.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/host.h"

namespace nqueens {
namespace {

constexpr size_t kKeyLength = 32;

std::string Hex(const unsigned char* bytes, size_t size) {
  return absl::BytesToHexString({reinterpret_cast<const char*>(bytes), size});
}

absl::StatusOr<std::string> UsersKey() {
  ASSIGN_OR_RETURN(const std::string folder, StateFolder(""));
  const std::string path = folder + "machine-key";
  if (access(path.c_str(), F_OK) != 0) {
    RETURN_IF_ERROR(MakePrivateFolder(folder));
    ASSIGN_OR_RETURN(const std::unique_ptr<NewFile> file, NewFile::Begin(path, 0600));
    RETURN_IF_ERROR(file->Append(NewSecret()));
    file->Commit().IgnoreError();  // Another process may have been first.
  }
  return ReadStartOf(path, kKeyLength);
}

// Containers often have no machine id, and some no home either.
std::string MachineKey() {
  std::string key = ReadStartOf("/etc/machine-id", kKeyLength).value_or("");
  if (key.size() < kKeyLength) key = UsersKey().value_or("");
  if (key.size() < kKeyLength)
    key = ReadStartOf("/proc/sys/kernel/random/boot_id", kKeyLength).value_or(NewSecret());
  return key;
}

}  // namespace

std::string NewSecret() {
  std::array<unsigned char, kSecretLength / 2> bytes = {};
  if (RAND_bytes(bytes.data(), bytes.size()) != 1) Die("the system gives no random numbers");
  return Hex(bytes.data(), bytes.size());
}

std::string TagOf(const std::string& host) {
  static const std::string key = MachineKey();
  const std::string text = "nqueens machine " + host;
  std::array<unsigned char, EVP_MAX_MD_SIZE> digest = {};
  HMAC(EVP_sha256(), key.data(), static_cast<int>(key.size()),
       reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data(), nullptr);
  return Hex(digest.data(), 4);
}

std::string MachineTag() { return TagOf(HostName()); }

// With the process id, since the tasks of a job array start with the same arguments.
v1::WorkerIdentity OwnIdentity(const std::string& name) {
  v1::WorkerIdentity identity;
  identity.set_host(HostName());
  identity.set_machine(MachineTag());
  identity.set_name(name.empty() ? absl::StrCat(identity.host(), "-", getpid()) : name);
  identity.set_public_name(name.empty() ? absl::StrCat(identity.machine(), "-", getpid()) : name);
  identity.set_build(BuildName());
  return identity;
}

}  // namespace nqueens
