#pragma once

#include <cmath>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

namespace nqueens::color::stems {

// One move of an annealing search. It notes every change, so that a bad move can be taken back.
class Draft {
 public:
  void Set(uint32_t& word, uint32_t value) {
    changes_.emplace_back(&word, std::exchange(word, value));
  }
  void Pay(float price) { cost_ += price; }

  // Keeps a move that gains, and the more surely one that loses little against `temperature`.
  // Returns what was paid.
  double Settle(float temperature) {
    const bool is_kept = cost_ <= 0 || cost_ < -temperature * std::log(Fraction());
    for (; !changes_.empty(); changes_.pop_back()) {
      if (!is_kept) *changes_.back().first = changes_.back().second;
    }
    const double cost = std::exchange(cost_, 0);
    return is_kept ? cost : 0;
  }

  uint32_t Below(size_t limit) { return static_cast<uint32_t>(uint64_t{random_()} * limit >> 32); }
  // Above 0, and at most 1.
  float Fraction() { return static_cast<float>((random_() >> 8) + 1) * 0x1p-24F; }
  // A factor near 1, so that a greedy choice varies.
  float Noise(float amount) { return 1 + amount * (Fraction() - 0.5F); }

 private:
  std::vector<std::pair<uint32_t*, uint32_t>> changes_;
  double cost_ = 0;
  std::mt19937 random_;
};

}  // namespace nqueens::color::stems
