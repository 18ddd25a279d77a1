#pragma once

#include <iostream>
#include <string>

namespace nqueens {

// Prints answers as they come: a line each or, for several in JSON, one array, which is closed even
// after a failure.
class AnswerList {
 public:
  AnswerList(bool as_json, bool has_several) : is_array_(as_json && has_several) {}
  AnswerList(const AnswerList&) = delete;
  AnswerList& operator=(const AnswerList&) = delete;
  ~AnswerList() {
    if (is_array_ && has_begun_) std::cout << "]\n";
  }

  void Add(const std::string& answer) {
    std::cout << (!is_array_   ? ""
                  : has_begun_ ? ","
                               : "[")
              << answer << (is_array_ ? "" : "\n") << std::flush;
    has_begun_ = true;
  }

 private:
  bool is_array_;
  bool has_begun_ = false;
};

}  // namespace nqueens
