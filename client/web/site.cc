#include "client/web/site.h"

#include <httplib.h>

#include <arpa/inet.h>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "absl/synchronization/mutex.h"
#include "client/remote/export.h"
#include "client/remote/secrets.h"
#include "client/web/fleet_view.h"
#include "client/web/reports.h"
#include "kernels/base/clock.h"
#include "kernels/base/status_macros.h"
#include "proto/convert.h"
#include "server/rpc/listener.h"

namespace nqueens {
namespace {

std::string TokenIn(const httplib::Request& request) {
  if (request.has_param("token")) return request.get_param_value("token");
  const std::string header = request.get_header_value("Authorization");
  absl::string_view rest = header;
  if (absl::ConsumePrefix(&rest, "Bearer ")) return std::string(rest);
  std::string login;
  if (!absl::ConsumePrefix(&rest, "Basic ") || !absl::Base64Unescape(rest, &login)) return "";
  return login.substr(login.find(':') + 1);
}

// A link must repeat a token that came in the address. All but letters and digits are escaped, so
// it is safe in HTML.
std::string QueryOf(const httplib::Request& request) {
  std::string query = request.has_param("token") ? "?token=" : "";
  for (const char byte : request.get_param_value("token"))
    query += absl::ascii_isalnum(byte) ? std::string(1, byte)
                                       : absl::StrFormat("%%%02X", static_cast<uint8_t>(byte));
  return query;
}

// Any web page can have its own name resolve to loopback, and then read what is served there. So
// the name is never looked up.
bool NamesLoopback(const std::string& host_header, const std::string& own_host) {
  absl::StatusOr<Address> address = Address::Parse(host_header);
  if (!address.ok()) address = Address::Parse(host_header + ":0");
  if (!address.ok()) return host_header.empty();
  const std::string host = absl::AsciiStrToLower(address->host);
  in_addr number = {};
  return host == "localhost" || host == "::1" || host == absl::AsciiStrToLower(own_host) ||
         (inet_pton(AF_INET, host.c_str(), &number) == 1 && host.starts_with("127."));
}

class HttpSite final : public Site {
 public:
  HttpSite(std::unique_ptr<httplib::Server> server, Address address)
      : server_(std::move(server)),
        address_(std::move(address)),
        is_loopback_(IsLoopback(address_.host)) {}

  ~HttpSite() override {
    closing_.Set();
    // A stop before the server has begun to listen would be lost.
    while (listener_.joinable() && !has_ended_.WaitFor(absl::Milliseconds(5))) {
      server_->stop();
    }
  }

  std::string url() const override {
    return (access_.has_tls() ? "https://" : "http://") + address_.ToString();
  }

  void Start(CampaignClient client, Access access) override {
    access_ = std::move(access);
    server_->new_task_queue = [] { return new httplib::ThreadPool(kThreads - 2); };
    client_.emplace(std::move(client));
    server_->set_default_headers({{"Content-Security-Policy",
                                   "default-src 'none'; style-src 'unsafe-inline'; img-src data:"},
                                  {"X-Content-Type-Options", "nosniff"},
                                  {"Referrer-Policy", "no-referrer"},
                                  {"Cache-Control", "no-store"}});
    server_->set_payload_max_length(0);
    // An idle connection would hold one of the few threads.
    server_->set_keep_alive_max_count(1);
    server_->set_keep_alive_timeout(2);
    server_->set_read_timeout(2);
    server_->set_pre_routing_handler(
        [this](const httplib::Request& request, httplib::Response& response) {
          Answer(request, response);
          return httplib::Server::HandlerResponse::Handled;
        });
    listener_ = std::jthread([this] {
      server_->listen_after_bind();
      has_ended_.Set();
    });
    recorder_ = std::jthread([this] { RecordRates(); });
  }

 private:
  void Answer(const httplib::Request& request, httplib::Response& response) {
    const auto reply = [&](int status, const std::string& text, const char* type = "text/plain") {
      response.status = status;
      response.set_content(text, std::string(type) + "; charset=utf-8");
    };
    if (is_loopback_ && !NamesLoopback(request.get_header_value("Host"), address_.host))
      return reply(403, "This site answers only to localhost and to its address.\n");
    if (!access_.Admit(TokenIn(request), Role::kWorker).ok()) {
      response.set_header("WWW-Authenticate", R"(Basic realm="nqueens")");
      return reply(
          401, "Open the link that `nqueens serve` printed, or give a token as the password.\n");
    }
    if (request.method != "GET" && request.method != "HEAD")
      return reply(405, "This site is read-only.\n");
    const bool is_operator = access_.Admit(TokenIn(request), Role::kOperator).ok();
    absl::string_view rest = request.path;
    if (int64_t id = 0; absl::ConsumePrefix(&rest, "/ledger/") && absl::SimpleAtoi(rest, &id)) {
      if (!is_operator) return reply(403, "A ledger needs the operator's token.\n");
      if (!client_->Get(id).ok()) return reply(404, "There is no such campaign.\n");
      return SendLedger(id, response);
    }
    if (request.path != "/" && request.path != "/metrics")
      return reply(404, "There are /, /metrics and /ledger/ID.\n");
    absl::StatusOr<FleetView> fleet = Look();
    if (!fleet.ok()) return reply(503, std::string(fleet.status().message()) + "\n");
    if (request.path == "/") {
      fleet->reports = reports_.Refresh(*client_, fleet->campaigns, absl::Seconds(1));
      if (is_operator) fleet->ledger_query = QueryOf(request);
      return reply(200, RenderPage(*fleet), "text/html");
    }
    reply(200, RenderMetrics(*fleet), "text/plain; version=0.0.4");
  }

  void SendLedger(int64_t id, httplib::Response& response) {
    response.status = 200;
    response.set_header("Content-Disposition",
                        absl::StrCat("attachment; filename=campaign-", id, ".ledger"));
    response.set_chunked_content_provider(
        "application/x-ndjson", [this, id](size_t /*offset*/, httplib::DataSink& sink) {
          const absl::Status status = Export(*client_, id, [&](const std::string& line) {
            return sink.write(line.data(), line.size()) && !closing_.WaitFor({})
                       ? absl::OkStatus()
                       : absl::CancelledError();
          });
          if (status.ok()) sink.done();
          return status.ok();
        });
  }

  absl::StatusOr<FleetView> Look() {
    FleetView fleet;
    ASSIGN_OR_RETURN(fleet.campaigns, client_->ListCampaigns());
    ASSIGN_OR_RETURN(fleet.workers, client_->ListWorkers());
    const absl::MutexLock lock(&mutex_);
    fleet.histories = histories_;
    return fleet;
  }

  void RecordRates() {
    for (const absl::Time start = SteadyNow(); !closing_.WaitFor(absl::Seconds(1));) {
      const auto campaigns = client_->ListCampaigns().value_or(std::vector<v1::Campaign>());
      const absl::MutexLock lock(&mutex_);
      for (const v1::Campaign& campaign : campaigns) {
        if (HasEnded(campaign.state())) {
          histories_.erase(campaign.id());
        } else {
          histories_[campaign.id()].Add({SecondsSince(start), campaign.rate()});
        }
      }
    }
  }

  std::unique_ptr<httplib::Server> server_;
  Address address_;
  bool is_loopback_;
  Access access_;
  std::optional<CampaignClient> client_;
  absl::Mutex mutex_;
  std::map<int64_t, RateHistory> histories_ ABSL_GUARDED_BY(mutex_);
  Reports reports_;
  Event closing_;
  Event has_ended_;
  std::jthread listener_;
  std::jthread recorder_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Site>> Site::Bind(const ServeOptions& options,
                                                 const Access& access) {
  ASSIGN_OR_RETURN(Address address, Address::Parse(options.http));
  RETURN_IF_ERROR(CheckExposure(address, access, options.insecure));
  // The library does not say why it cannot listen.
  RETURN_IF_ERROR(Listener::Bind(address.host, address.port, 1).status());
  std::unique_ptr<httplib::Server> server =
      access.has_tls() ? std::make_unique<httplib::SSLServer>(options.certificate_file.c_str(),
                                                              options.key_file.c_str())
                       : std::make_unique<httplib::Server>();
  // Its default would share the port with a second coordinator.
  server->set_socket_options([](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes));
  });
  if (address.port == 0) {
    address.port = server->bind_to_any_port(address.host);
  } else if (!server->bind_to_port(address.host, address.port)) {
    address.port = -1;
  }
  if (address.port < 0) return absl::UnavailableError("cannot serve HTTP on " + options.http);
  return std::make_unique<HttpSite>(std::move(server), address);
}

}  // namespace nqueens
