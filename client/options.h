// What the command line says, parsed but not yet judged.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace nqueens {

inline constexpr char kDefaultAddress[] = "127.0.0.1:7468";

struct WhatOptions {
  int n = 0;
  std::string method;
  std::optional<uint32_t> chunk;
  std::optional<uint32_t> row_set;
};

struct HowOptions {
  std::optional<int> threads;
  std::string kernel;
  std::optional<uint64_t> memory_bytes;
};

struct ServerOptions {
  std::string address = kDefaultAddress;
};

// Each command reads the fields that its flags set.
struct Options {
  WhatOptions what;
  HowOptions how;
  ServerOptions server;
  bool json = false;

  std::optional<int64_t> campaign;
  int priority = 0;
  bool watch = false;

  std::string database;
  std::string listen = kDefaultAddress;
  double lease_seconds = 60;

  std::string worker_name;
  std::optional<double> exit_when_idle;
};

}  // namespace nqueens
