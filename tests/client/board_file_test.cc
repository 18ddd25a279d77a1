#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "client/boards/constraints.h"
#include "gmock/gmock.h"
#include "tests/support/counting.h"

namespace nqueens {
namespace {

std::string AsUtf16(const std::string& text, bool is_big) {
  std::string bytes = is_big ? "\xFE\xFF" : "\xFF\xFE";
  for (const char letter : text)
    bytes += is_big ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

void ExpectBoard(const std::string& text, const Constraints& expected) {
  for (const std::string& saved :
       {text, "\xEF\xBB\xBF" + text, AsUtf16(text, true), AsUtf16(text, false),
        absl::StrReplaceAll(text, {{"\n", "\r\n"}}), absl::StrReplaceAll(text, {{"\n", "\n\n"}}),
        absl::AsciiStrToUpper(text), "# my notes\n" + text + "\n// the end",
        "Puzzle of the week\n" + text, "4x4\n" + text}) {
    const absl::StatusOr<Constraints> board = ParseBoard(saved);
    ASSERT_TRUE(board.ok()) << board.status() << "\n" << saved;
    EXPECT_EQ(board->Blocked(), expected.Blocked()) << saved;
  }
}

TEST(BoardFile, ReadsGrids) {
  for (const char* text : {".Q..\n....\n#..*\n..x.\n", ". Q . .\n. . . .\n# . . #\n. . # .",
                           ".,Q,.,.,\n.,.,.,.,\nx,.,.,x,\n.,.,x,.,\n"}) {
    ExpectBoard(text, {4, {{0, 1}}, {{2, 0}, {2, 3}, {3, 2}}});
  }
}

TEST(BoardFile, ReadsFen) { ExpectBoard("1Q2/4/4/2Q1 w - - 0 1\n", {4, {{0, 1}, {3, 2}}}); }

TEST(BoardFile, KnowsTheBaseOfEachList) {
  ExpectBoard("language ESSENCE' 1.0\nletting n be 4\nletting blocks be [[1, 2],\n[4, 4],]\n",
              {4, {}, {{0, 1}, {3, 3}}});
  ExpectBoard("{\"n\": 4,\n\"blocks\": [[1, 2], [3, 3],],}\n", {4, {}, {{1, 2}, {3, 3}}});
  ExpectBoard("letting n = 4\nletting init = [[1, 3]]\n", {4, {{1, 3}}});
  ExpectBoard("letting n = 4\nletting numdiags = 2\nletting diags = [[1, 1], [0, 0]]\n",
              {4, {}, {{0, 1}, {1, 0}, {0, 3}}});
}

TEST(BoardFile, NamesTheLineAndTheCause) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "no board"},
           {"...\n..\n...", "line 2: row 1 has 2 squares"},
           {"...\n.K.\n...", "line 2: 'k' is not a square"},
           {"...\n...", "line 2: the board ends after 2 rows"},
           {"5\n...\n...\n...", "line 1: the size '5' does not fit"},
           {"4/1R2/4/4", "line 1: 'r' is not a queen"},
           {"letting n = 4\nletting blocks = [[0, 1]]", "line 2: [0, 1] is off the board"},
           {"letting n = 4\nletting n = 5", "line 2: n is given twice"},
           {"letting blocks = []", "n, the size, is missing"},
           {"{\"n\": 65}", "from 0 to 64"},
           {std::string(65, '.'), "the limit is 64"},
           {"{\"n\": 4, \"blocks\": " + std::string(500'000, '['),
            "line 1: expected a small whole"},
       }) {
    EXPECT_THAT(std::string(ParseBoard(text).status().message()), testing::HasSubstr(cause));
  }
}

TEST(BoardFile, SquaresComeAsPairsOrInChessNotation) {
  EXPECT_EQ(ValueOf(ParseSquare("b4", 8)), (Square{4, 1}));
  EXPECT_EQ(ValueOf(ParseSquare("4, 1", 8)), (Square{4, 1}));
  for (const char* text : {"", "4", "i1", "a9", "8,0", "-1,0", "1,2,3"}) {
    EXPECT_FALSE(ParseSquare(text, 8).ok()) << text;
  }
}

}  // namespace
}  // namespace nqueens
