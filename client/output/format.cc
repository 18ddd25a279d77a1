#include "client/output/format.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"

namespace nqueens {
namespace {

struct Unit {
  const char* letter;
  const char* word;
  int64_t seconds;
};

constexpr std::array<Unit, 5> kUnits = {{{"s", "s", 1},
                                         {"m", "min", 60},
                                         {"h", "h", 3600},
                                         {"d", "day", 86'400},
                                         {"y", "year", 31'536'000}}};

// In code points, which is near enough for alignment.
size_t WidthOf(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string Printable(std::string text) {
  std::replace_if(text.begin(), text.end(), absl::ascii_iscntrl, ' ');
  // The second range of control characters, in UTF-8.
  for (size_t i = 0; i + 1 < text.size(); ++i) {
    if (text[i] == '\xC2' && (text[i + 1] & 0xE0) == 0x80) text.replace(i, 2, " ");
  }
  return text;
}

std::string FormatDuration(double seconds) {
  if (seconds < 9.95) return absl::StrFormat("%.1fs", seconds);
  const int64_t whole = std::llround(std::min(seconds, 1e18));
  for (size_t unit = kUnits.size() - 1; unit > 0; --unit) {
    const Unit& large = kUnits[unit];
    const Unit& small = kUnits[unit - 1];
    if (whole < large.seconds) continue;
    return absl::StrFormat("%d%s %02d%s", whole / large.seconds, large.letter,
                           whole % large.seconds / small.seconds, small.letter);
  }
  return absl::StrFormat("%ds", whole);
}

std::string FormatHours(double seconds) {
  const double hours = seconds / 3600;
  return hours < 100 ? absl::StrFormat("%.3g", hours) : absl::StrFormat("%.0f", hours);
}

std::string FormatPercent(double share) {
  return absl::StrFormat("%.1f%%", std::floor(share * 1000) / 10);
}

std::string FormatProgress(double share, double rate) {
  constexpr double kMostDecimals = 7;
  const auto decimals_of = [](double step) {
    return step > 0 ? std::ceil(-std::log10(100 * step)) : 0;
  };
  const double decimals =
      std::clamp(std::max(decimals_of(share / 10), decimals_of(60 * rate)), 1.0, kMostDecimals);
  const double scale = std::pow(10, decimals);
  return absl::StrFormat("%.*f%%", static_cast<int>(decimals),
                         std::floor(100 * scale * share) / scale);
}

std::string FormatRate(double rate) {
  const auto percent_per = [&](const Unit& unit) {
    return 100 * rate * static_cast<double>(unit.seconds);
  };
  const auto* unit = std::find_if(kUnits.begin(), kUnits.end() - 1,
                                  [&](const Unit& each) { return percent_per(each) >= 0.5; });
  return absl::StrFormat("%.3g%%/%s", percent_per(*unit), unit->word);
}

std::string FormatTable(const std::vector<std::vector<std::string>>& rows) {
  std::vector<size_t> widths;
  for (const std::vector<std::string>& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], WidthOf(row[i]));
  }
  std::string table;
  for (const std::vector<std::string>& row : rows) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      line += Printable(row[i]) + std::string(widths[i] + 2 - WidthOf(row[i]), ' ');
    }
    absl::StripTrailingAsciiWhitespace(&line);
    table += line + '\n';
  }
  return table;
}

std::string FitTable(std::vector<std::vector<std::string>> rows, size_t width,
                     const std::vector<std::string>& dispensable) {
  const auto fits = [&](absl::string_view line) { return WidthOf(std::string(line)) <= width; };
  for (const std::string& heading : dispensable) {
    const std::string table = FormatTable(rows);
    const std::vector<absl::string_view> lines = absl::StrSplit(table, '\n');
    if (std::ranges::all_of(lines, fits)) break;
    const auto column = std::ranges::find(rows.front(), heading) - rows.front().begin();
    for (std::vector<std::string>& row : rows) row.erase(row.begin() + column);
  }
  return FormatTable(rows);
}

}  // namespace nqueens
