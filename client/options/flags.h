// Declares flags with CLI11, which is slow to compile and reports by exception: only
// command_line.cc includes this.
#pragma once

#include <CLI/CLI.hpp>
#include <map>
#include <string>

#include "client/options/numbers.h"
#include "client/options/options.h"
#include "disk/home.h"
#include "kernels/base/status_macros.h"
#include "kernels/problem.h"

namespace nqueens::flags {

// An option that one of the functions of numbers.h reads.
template <typename Target, typename Parse>
CLI::Option* AddParsed(CLI::App& app, const std::string& name, const std::string& kind,
                       Target& target, Parse parse, const std::string& help) {
  const auto assign = [name, parse, &target](const std::string& text) {
    const auto value = parse(text);
    if (!value.ok()) throw CLI::ValidationError(name + " " + std::string(value.status().message()));
    target = static_cast<Target>(*value);
  };
  return app.add_option_function<std::string>(name, assign, help)->type_name(kind);
}

inline auto Integer(int64_t least, int64_t most) {
  return [=](const std::string& text) { return ParseInteger(text, least, most); };
}

inline auto Real(double least, double most) {
  return [=](const std::string& text) { return ParseReal(text, least, most); };
}

inline absl::StatusOr<std::string> NonEmpty(const std::string& text) {
  if (text.empty()) return absl::InvalidArgumentError("must not be empty");
  return text;
}

inline CLI::Option* AddText(CLI::App& app, const std::string& name, const std::string& kind,
                            std::string& target, const std::string& help) {
  return AddParsed(app, name, kind, target, NonEmpty, help);
}

inline CLI::Option* AddPath(CLI::App& app, const std::string& name, std::string& target,
                            const std::string& help) {
  const auto parse = [](const std::string& text) { return NonEmpty(ExpandHome(text)); };
  return AddParsed(app, name, name.starts_with('-') ? "FILE" : "", target, parse, help);
}

inline CLI::Option* AddPaths(CLI::App& app, const std::string& name,
                             std::vector<std::string>& target, const std::string& help) {
  return app.add_option(name, target, help)
      ->type_name(name.starts_with('-') ? "LEDGER" : "")
      ->transform(ExpandHome);
}

inline void AddInherited(CLI::App& app, const std::string& name, const std::string& kind,
                         std::string& target, const char* variable, const std::string& help) {
  AddText(app, name, kind, target, help)->transform(ExpandHome)->envname(variable);
}

template <typename Enum>
void AddEnum(CLI::App& app, const std::string& name, const std::string& kind,
             std::optional<Enum>& target, std::initializer_list<Enum> values,
             const std::string& help) {
  std::map<std::string, Enum> choices;
  for (const Enum value : values) choices.emplace(NameOf(value), value);
  const auto assign = [choices, &target](const std::string& text) { target = choices.at(text); };
  app.add_option_function<std::string>(name, assign, help)
      ->type_name(kind)
      ->check(CLI::IsMember(choices));
}

// Such as "512M", "1.5GB" or "2GiB".
inline void AddSize(CLI::App& app, const std::string& name, std::optional<uint64_t>& target,
                    const std::string& help) {
  std::map<std::string, double> megabytes;
  for (const auto& [unit, size] :
       {std::pair("k", 0x1p-10), {"m", 1}, {"g", 0x1p10}, {"t", 0x1p20}}) {
    for (const char* ending : {"", "b", "i", "ib"}) megabytes[std::string(unit) + ending] = size;
  }
  const CLI::AsNumberWithUnit with_unit(
      megabytes, CLI::AsNumberWithUnit::Options(CLI::AsNumberWithUnit::UNIT_REQUIRED |
                                                CLI::AsNumberWithUnit::CASE_INSENSITIVE));
  const auto parse = [](const std::string& text) -> absl::StatusOr<double> {
    const absl::StatusOr<double> size = ParseReal(text, 0x1p-10, 1e12);
    if (size.ok()) return *size * 0x1p20;
    return absl::InvalidArgumentError("must be a size above zero, such as 512M or 4G");
  };
  AddParsed(app, name, "SIZE", target, parse, help)
      ->transform(with_unit.description(""))
      ->transform([](const std::string& text) {
        return text.find_first_of("0123456789") == std::string::npos ? "0" + text : text;
      });
}

inline void AddPortion(CLI::App& app, const std::string& name, std::optional<Portion>& target,
                       const std::string& help) {
  AddParsed(app, name, "I/K", target, ParsePortion, help);
}

// N, or a range A..B.
inline CLI::Option* AddSizes(CLI::App& app, WhatOptions& what, int least, int most,
                             const std::string& help) {
  const auto parse = [&what, least, most](const std::string& text) -> absl::StatusOr<int64_t> {
    const size_t dots = text.find("..");
    ASSIGN_OR_RETURN(const int64_t first, ParseInteger(text.substr(0, dots), least, most));
    if (dots != std::string::npos) {
      ASSIGN_OR_RETURN(what.last_n, ParseInteger(text.substr(dots + 2), first, most));
    }
    return first;
  };
  return AddParsed(app, "N", "", what.n, parse, help);
}

inline constexpr char kOneSize[] = "The side of the board: up to 32, or more with constraints";

// Which board, and which of its solutions.
inline void AddBoard(CLI::App& app, WhatOptions& what) {
  AddSizes(app, what, 0, kMaxCompletionSize, std::string(kOneSize) + "; or a range, as 4..16");
  app.add_option("--queen", what.queens, "A placed queen, as 3,1 (from 0) or b4; repeatable")
      ->type_name("R,C")
      ->allow_extra_args(false);
  app.add_option("--block", what.blocks, "A forbidden square; repeatable")
      ->type_name("R,C")
      ->allow_extra_args(false);
  AddPath(app, "--board", what.board_file,
          "Queens and forbidden squares, in most layouts; - is stdin");
  AddText(app, "--symbols", "ROLE=CHARS,...", what.symbols,
          "What a grid's characters mean, as in free=*,blocked=.,queen=Q")
      ->needs("--board");
  AddText(app, "--layout", "LAYOUT", what.layout,
          "What a file of bare numbers holds, such as queens, blocks or columns")
      ->needs("--board");
  AddParsed(app, "--origin", "0|1", what.origin, Integer(0, 1), "What those numbers count from")
      ->needs("--board");
  app.add_flag("--unique", what.unique, "Solutions up to rotation and reflection");
  app.add_flag("--3d", what.three_d, "Stacks of N solutions that share no square; N up to 13");
  app.add_flag("--unordered", what.unordered, "With --3d: whatever the order of the layers");
  AddText(app, "--first-square", "R,C", what.first_square,
          "With --3d: start the search there and not in a corner, for a second count")
      ->needs("--3d");
}

inline void AddWhat(CLI::App& app, WhatOptions& what) {
  AddBoard(app, what);
  app.add_flag("--by-column", what.by_column, "N counts, by the column of the first row's queen");
  app.add_flag("--by-square", what.by_square,
               "N lines of N counts: the solutions with a queen on each square")
      ->excludes("--by-column");
  AddEnum(app, "--fixed-by", "TURN", what.fixed_by, {Method::kHalfTurn, Method::kQuarterTurn},
          "Only the solutions that this turn maps to themselves");
  AddEnum(app, "--method", "METHOD", what.method, {Method::kColor, Method::kSearch},
          "Color is the default for a full board, and takes boards up to 32 wide");
  AddEnum(app, "--cut", "CUT", what.cut,
          {Cut::kFamilies, Cut::kClusters, Cut::kTransposed, Cut::kFrames, Cut::kFramesSecond},
          "How a whole color count is divided (default: the fastest for N); transposed is the "
          "second count of clusters, and frames-second that of frames");
  AddParsed(app, "--chunk", "K", what.chunk, Integer(0, 4095),
            "Only one of a color count's 4096 chunks");
  AddParsed(app, "--row-set", "HEX", what.row_set, ParseHex, "Only the term of one row set");
  AddParsed(app, "--white-rows", "HEX", what.white_rows, ParseHex,
            "Only the solutions whose white queens stand in just these rows, with no weight");
}

inline void AddHow(CLI::App& app, HowOptions& how) {
  AddParsed(app, "--threads", "T", how.threads, Integer(0, 4096),
            "CPU threads (default: all that this process may use, less one for each GPU); 0 for "
            "GPUs only");
  AddText(app, "--gpus", "LIST", how.gpus,
          "all (the default), required (all, and exit 1 if none works), none, or numbers as 0,1");
  AddParsed(app, "--emulate-gpus", "G", how.emulated_gpus, Integer(0, 64),
            "Also run the CUDA kernels on G emulated GPUs, slowly");
  AddText(app, "--kernel", "KERNEL", how.kernel,
          "Default: the fastest. Color: stems, stems-recount, join, tally. Search: doublesweep, "
          "bitmask, doublesweep-light, backtrack, permutation. 3D: cover, plain-cover");
  AddSize(app, "--memory", how.memory_bytes,
          "For all threads together, such as 4G (default: 200M a thread)");
}

inline void AddServer(CLI::App& app, ServerOptions& server) {
  AddInherited(app, "--server", "HOST:PORT", server.address, "NQUEENS_SERVER",
               std::string("The coordinator (default ") + kDefaultAddress + ")");
  AddInherited(app, "--tls-ca", "FILE", server.authority_file, "NQUEENS_TLS_CA",
               "Use TLS, and trust this certificate");
  AddInherited(app, "--token-file", "FILE", server.token_file, "NQUEENS_TOKEN_FILE",
               "Holds the token, unless NQUEENS_TOKEN does");
  app.add_flag("--insecure", server.insecure, "Send the token even without TLS");
}

inline void AddServe(CLI::App& app, ServeOptions& serve) {
  AddText(app, "--listen", "HOST:PORT", serve.listen,
          "Where to listen (default " + serve.listen + "); port 0 takes any free one");
  AddText(app, "--http", "HOST:PORT", serve.http, "Also serve a status page, and /metrics");
  AddParsed(app, "--lease-seconds", "S", serve.lease_seconds, Real(0.2, 86'400),
            "How long a silent or stuck worker keeps its work (default 60)");
  AddInherited(app, "--tls-cert", "FILE", serve.certificate_file, "NQUEENS_TLS_CERT",
               "Use TLS, with this certificate");
  AddInherited(app, "--tls-key", "FILE", serve.key_file, "NQUEENS_TLS_KEY", "Its private key");
  AddPath(app, "--operator-token-file", serve.operator_token_file,
          "The token that allows everything; or set NQUEENS_OPERATOR_TOKEN to it");
  AddPath(app, "--worker-token-file", serve.worker_token_file,
          "The token that allows work and status; or set NQUEENS_WORKER_TOKEN to it");
  app.add_flag("--insecure", serve.insecure,
               "Make no token, so that anyone may use it; and listen beyond loopback without TLS");
}

}  // namespace nqueens::flags
