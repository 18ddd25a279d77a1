#include "server/rpc/listener.h"

#include <arpa/inet.h>
#include <unistd.h>

#include "tests/support/counting.h"

namespace nqueens {
namespace {

// The socket, if the listener greeted it; or else -1.
int Greeted(int port) {
  const int client = socket(AF_INET, SOCK_STREAM, 0);
  const sockaddr_in address = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  EXPECT_EQ(connect(client, reinterpret_cast<const sockaddr*>(&address), sizeof(address)), 0);
  if (char byte = 0; read(client, &byte, 1) == 1) return client;
  close(client);
  return -1;
}

TEST(Listener, RefusesConnectionsPastItsLimitUntilOneCloses) {
  const auto listener = ValueOf(Listener::Bind("127.0.0.1", 0, 2));
  std::atomic<int> last = -1;
  listener->Start([&](int /*listener*/, int connection) {
    last = connection;
    EXPECT_EQ(write(connection, "!", 1), 1);
  });
  EXPECT_GE(Greeted(listener->port()), 0);
  EXPECT_GE(Greeted(listener->port()), 0);
  EXPECT_EQ(Greeted(listener->port()), -1);
  close(last);
  EXPECT_GE(Greeted(listener->port()), 0);
}

}  // namespace
}  // namespace nqueens
