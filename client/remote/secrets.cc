#include "client/remote/secrets.h"

#include <openssl/pem.h>

#include <algorithm>
#include <cstdlib>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/remote/own_token.h"
#include "client/shortages.h"
#include "disk/input.h"
#include "kernels/base/status_macros.h"
#include "proto/rpc.h"
#include "server/rpc/listener.h"

namespace nqueens {
namespace {

// From the file if one is named, or else from the variable. Empty if neither is given.
absl::StatusOr<std::string> ReadToken(const std::string& path, const char* variable) {
  const char* const inherited = std::getenv(variable);
  if (path.empty() && (inherited == nullptr || *inherited == 0)) return "";
  ASSIGN_OR_RETURN(const std::string text,
                   path.empty() ? std::string(inherited) : ReadSmallFile(path, 4096));
  const std::string token(absl::StripAsciiWhitespace(text));
  if (token.size() >= 16 && token.size() <= 512 &&
      std::ranges::all_of(token, absl::ascii_isgraph)) {
    return token;
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the token in ", path.empty() ? variable : path,
                   " must be one word of 16 to 512 ASCII characters"));
}

using Pem = std::unique_ptr<BIO, decltype(&BIO_free)>;
using Certificate = std::unique_ptr<X509, decltype(&X509_free)>;

Pem PemOf(const std::string& text) {
  return {BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_free};
}

Certificate FirstCertificate(const std::string& text) {
  return {PEM_read_bio_X509(PemOf(text).get(), nullptr, nullptr, nullptr), X509_free};
}

// gRPC would only say that it cannot connect.
absl::StatusOr<std::string> ReadCertificate(const std::string& path) {
  ASSIGN_OR_RETURN(const std::string text, ReadSmallFile(path));
  const Certificate certificate = FirstCertificate(text);
  if (!certificate) return absl::InvalidArgumentError(path + " holds no PEM certificate");
  return text;
}

absl::Status CheckKey(const Access& access, const ServeOptions& options) {
  char no_password[] = "";
  const std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)> key(
      PEM_read_bio_PrivateKey(PemOf(access.key).get(), nullptr, nullptr, no_password),
      EVP_PKEY_free);
  const Certificate certificate = FirstCertificate(access.certificate);
  if (X509_cmp_current_time(X509_get0_notAfter(certificate.get())) < 0) {
    return absl::InvalidArgumentError("the certificate " + options.certificate_file +
                                      " has expired");
  }
  if (key && X509_check_private_key(certificate.get(), key.get()) == 1) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(options.key_file, " is not the unencrypted key of ", options.certificate_file));
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Connection>> Connect(const ServerOptions& options) {
  ASSIGN_OR_RETURN(const Address address, Address::Parse(options.address));
  RETURN_IF_ERROR(RequireRoomForThreads());
  ClientSecrets secrets;
  ASSIGN_OR_RETURN(secrets.token, ReadToken(options.token_file, "NQUEENS_TOKEN"));
  if (secrets.token.empty()) secrets.find_token = [address] { return FindOwnToken(address); };
  if (!options.authority_file.empty()) {
    ASSIGN_OR_RETURN(secrets.authority, ReadCertificate(options.authority_file));
  } else if (!secrets.token.empty() && !options.insecure && !IsLoopback(address.host)) {
    return absl::InvalidArgumentError(
        "the token would cross the network in the clear; give --tls-ca, or else --insecure");
  }
  return std::make_shared<const Connection>(Connection::To(address.ToString(), secrets));
}

absl::StatusOr<Access> ReadAccess(const ServeOptions& options) {
  Access access;
  if (options.certificate_file.empty() != options.key_file.empty()) {
    return absl::InvalidArgumentError("--tls-cert and --tls-key go together");
  }
  if (!options.certificate_file.empty()) {
    ASSIGN_OR_RETURN(access.certificate, ReadCertificate(options.certificate_file));
    ASSIGN_OR_RETURN(access.key, ReadSmallFile(options.key_file));
    RETURN_IF_ERROR(CheckKey(access, options));
  }
  ASSIGN_OR_RETURN(access.operator_token,
                   ReadToken(options.operator_token_file, "NQUEENS_OPERATOR_TOKEN"));
  ASSIGN_OR_RETURN(access.worker_token,
                   ReadToken(options.worker_token_file, "NQUEENS_WORKER_TOKEN"));
  if (!access.worker_token.empty() &&
      (!access.has_tokens() || access.operator_token == access.worker_token)) {
    return absl::InvalidArgumentError("a worker's token needs a different one for the operator");
  }
  return access;
}

absl::Status CheckExposure(const Address& address, const Access& access, bool is_insecure) {
  if (is_insecure || (access.has_tls() && access.has_tokens()) || IsLoopback(address.host)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      address.ToString(),
      " is beyond loopback, which needs TLS and tokens (nqueens-credentials, or ",
      "deploy/make-credentials, makes them); on a network that you trust, give --insecure"));
}

}  // namespace nqueens
