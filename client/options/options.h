// What the command line says, parsed but not yet judged.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "client/options/numbers.h"

namespace nqueens {

inline constexpr char kDefaultAddress[] = "127.0.0.1:7468";

struct WhatOptions {
  std::optional<int> n;
  std::optional<int> last_n;  // Of a range.
  std::optional<Method> fixed_by;
  std::optional<Method> method;
  std::optional<Cut> cut;
  std::optional<uint32_t> chunk;
  std::optional<uint32_t> row_set;
  std::optional<uint32_t> white_rows;
  std::vector<std::string> queens;
  std::vector<std::string> blocks;
  std::string first_square;
  std::string board_file;
  std::string symbols;
  std::string layout;
  std::optional<int> origin;
  bool unique = false;
  bool by_column = false;
  bool by_square = false;
  bool three_d = false;
  bool unordered = false;
};

struct HowOptions {
  std::optional<int> threads;
  std::string gpus;
  int emulated_gpus = 0;
  std::string kernel;
  std::optional<uint64_t> memory_bytes;
};

// Of a client or a worker.
struct ServerOptions {
  std::string address = kDefaultAddress;
  std::string authority_file;
  std::string token_file;
  bool insecure = false;
};

struct ServeOptions {
  std::string listen = kDefaultAddress;
  std::string http;
  double lease_seconds = 60;
  std::string certificate_file;
  std::string key_file;
  std::string operator_token_file;
  std::string worker_token_file;
  bool insecure = false;
};

// Each command reads the fields that its flags set.
struct Options {
  WhatOptions what;
  HowOptions how;
  ServerOptions server;
  ServeOptions serve;
  bool json = false;
  bool progress_as_json = false;
  bool fresh = false;
  std::string database;
  std::string file;

  std::optional<int64_t> campaign;
  int priority = 0;
  std::optional<double> verify_percent;
  bool watch = false;

  std::string worker_name;
  std::optional<double> exit_when_idle;
  double grace_seconds = 20;
  bool lift = false;

  std::optional<int64_t> sample;
  std::optional<double> sample_seconds;
  std::optional<uint32_t> seed;
  std::string second_file;
  bool recount = false;
  bool by_color = false;
  std::optional<int64_t> result;
  std::optional<Portion> part;

  std::optional<Portion> shard;
  std::string ledger;
  std::vector<std::string> files;
  bool only_progress = false;
  bool partial = false;
  std::vector<std::string> from;
  std::vector<std::string> without;
  std::optional<double> job_hours;

  bool report = false;
  double report_seconds = 10;

  int repeats = 1;
  bool csv = false;

  std::optional<int64_t> limit;
  std::string format = "columns";
};

}  // namespace nqueens
