#include "client/ledgers/line_text.h"

#include <filesystem>
#include <fstream>

#include "google/protobuf/util/json_util.h"
#include "gtest/gtest.h"
#include "nqueens/v1/ledger.pb.h"

namespace nqueens {
namespace {

template <typename Message>
void ExpectWrittenBack(const std::string& text) {
  Message message;
  ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(text, &message).ok());
  EXPECT_EQ(LineText(message), text);
}

TEST(LineText, IsByteForByteWhatTheLastReleaseWrote) {
  int lines = 0;
  std::ifstream file(std::filesystem::path(__FILE__).parent_path() / "../fixtures/shard-0.jsonl");
  for (std::string line; std::getline(file, line); ++lines) ExpectWrittenBack<v1::LedgerLine>(line);
  EXPECT_EQ(lines, 5);
  ExpectWrittenBack<v1::Problem>(
      R"({"n":14,"method":"METHOD_COLOR","blocked":["5"],"wanted":7,"families":false,)"
      R"("cut":"CUT_UNSPECIFIED","outer_lines":0,"width":0,"row_places":[],"column_places":[],"chunk":0})");
  ExpectWrittenBack<v1::WorkerIdentity>(
      R"({"id":"0","name":"é\u003c\"&","device":"","build":"","hardware":""})");
}

}  // namespace
}  // namespace nqueens
