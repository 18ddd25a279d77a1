// Text for people.
#pragma once

#include <string>
#include <vector>

namespace nqueens {

// Control characters become spaces, so that nobody's text can break a line or steer a terminal.
std::string Printable(std::string text);

// Its two largest units: "42s", "3m 05s", "2d 04h".
std::string FormatDuration(double seconds);

// As a number of hours, with three digits or more.
std::string FormatHours(double seconds);

// Rounded down, so that only what is finished shows 100%.
std::string FormatPercent(double share);

// The same with so many digits that the last changes about once a minute, at `rate` a second, and
// with at least two that are not zero.
std::string FormatProgress(double share, double rate = 0);

// Progress per second, in the unit that suits it: "1.5%/min".
std::string FormatRate(double rate);

// Left-aligned columns. The first row is the heading.
std::string FormatTable(const std::vector<std::vector<std::string>>& rows);

// The same, but it drops the columns with these headings, one by one, until it fits `width`.
std::string FitTable(std::vector<std::vector<std::string>> rows, size_t width,
                     const std::vector<std::string>& dispensable);

}  // namespace nqueens
