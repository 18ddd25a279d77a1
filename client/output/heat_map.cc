#include "client/output/heat_map.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_format.h"
#include "kernels/count.h"

namespace nqueens {
namespace {

constexpr int kCell = 36;
constexpr int kCaption = 30;

double NumberOf(const std::string& count) {
  return Count::Parse(count).value_or(Count()).ToDouble();
}

// From pale yellow by way of orange to dark red, for a heat from 0 to 1. It darkens all the way, so
// it reads in gray too.
std::string ColorOfHeat(double heat) {
  constexpr std::array<std::array<double, 3>, 3> kStops = {
      {{255, 246, 208}, {244, 148, 60}, {128, 16, 36}}};
  const size_t stop = heat < 0.5 ? 0 : 1;
  std::string color = "#";
  for (size_t i = 0; i < 3; ++i)
    absl::StrAppendFormat(&color, "%02x",
                          std::lround(std::lerp(kStops[stop][i], kStops[stop + 1][i],
                                                2 * heat - static_cast<double>(stop))));
  return color;
}

}  // namespace

std::string HeatMap(const v1::Campaign& campaign) {
  const int n = campaign.problem().n();
  const double all = NumberOf(campaign.count());
  // A placed queen, and a square that no solution uses, would flatten the scale.
  double least = all;
  double most = 0;
  for (const std::string& text : campaign.by_square()) {
    if (const double count = NumberOf(text); count > 0 && count < all) {
      least = std::min(least, count);
      most = std::max(most, count);
    }
  }
  const int width = std::max(n, 10) * kCell;
  std::string svg = absl::StrFormat(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="%1$d" height="%2$d" viewBox="0 0 %1$d %2$d" font-family="sans-serif" )"
      R"(font-size="11" text-anchor="middle"><rect width="%1$d" height="%2$d" fill="#fff"/>)"
      "\n",
      width, n * kCell + kCaption);
  for (int i = 0; i < campaign.by_square_size(); ++i) {
    const double count = NumberOf(campaign.by_square(i));
    const double heat = count == all   ? 1
                        : most > least ? std::max(0.0, (count - least) / (most - least))
                                       : 0.5;
    const int x = (width - n * kCell) / 2 + i % n * kCell;
    const int y = i / n * kCell;
    absl::StrAppendFormat(
        &svg,
        R"(<g><title>%d,%d: %s</title><rect x="%d" y="%d" width="%d" height="%d" fill="%s" stroke="#fff"/>)",
        i / n, i % n, campaign.by_square(i), x, y, kCell, kCell,
        count == 0 ? "#e6e6e6" : ColorOfHeat(heat));
    if (count > 0) {
      absl::StrAppendFormat(&svg, R"(<text x="%d" y="%d" fill="%s">%.*f</text>)", x + kCell / 2,
                            y + kCell / 2 + 4, heat > 0.65 ? "#fff" : "#222", count == all ? 0 : 1,
                            100 * count / all);
    }
    svg += "</g>\n";
  }
  return svg +
         absl::StrFormat(
             R"(<text x="%d" y="%d" font-size="12" fill="#222">Percent of %s solutions with a queen there</text></svg>)"
             "\n",
             width / 2, n * kCell + 19, campaign.count());
}

}  // namespace nqueens
