#pragma once

#include <string>
#include <utility>
#include <vector>

namespace nqueens {

// Something that an operator should read.
struct Notice {
  bool is_warning;
  std::string text;
};

class Notices {
 public:
  void Inform(std::string text) { unread_.push_back({false, std::move(text)}); }
  void Warn(std::string text) { unread_.push_back({true, std::move(text)}); }
  std::vector<Notice> Take() { return std::exchange(unread_, {}); }

 private:
  std::vector<Notice> unread_;
};

}  // namespace nqueens
