// The only file that includes CLI11, which is slow to compile and reports by exception.
#include "client/command_line.h"

#include <CLI/CLI.hpp>
#include <iostream>

#include "client/commands.h"
#include "client/numbers.h"
#include "client/version.h"
#include "kernels/problem.h"

namespace nqueens {
namespace {

using Command = absl::Status (*)(const Options&);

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

auto Integer(int64_t least, int64_t most) {
  return [=](const std::string& text) { return ParseInteger(text, least, most); };
}

auto Real(double least, double most) {
  return [=](const std::string& text) { return ParseReal(text, least, most); };
}

CLI::Option* AddPath(CLI::App& app, const std::string& name, std::string& path,
                     const std::string& help) {
  const auto parse = [](const std::string& text) -> absl::StatusOr<std::string> {
    if (text.empty()) return absl::InvalidArgumentError("needs a file name");
    return text;
  };
  return AddParsed(app, name, "FILE", path, parse, help);
}

class CommandLine {
 public:
  CommandLine() : app_("Counts N-Queens solutions exactly, on one machine or a fleet.", "nqueens") {
    app_.set_version_flag("--version", [] { return LongVersion(); });
    app_.require_subcommand(0, 1);
    app_.footer("Start with `nqueens count 16`. Each command has its own --help.");
    AddLocalCommands();
    AddFleetCommands();
    AddCampaignCommands();
  }

  absl::Status Run(int argc, const char* const* argv) {
    if (argc > 1 && argv[1][0] != '-' && commands_.count(argv[1]) == 0) {
      return absl::InvalidArgumentError("there is no command '" + std::string(argv[1]) +
                                        "'; see `nqueens --help`");
    }
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& request) {
      app_.exit(request);
      return absl::OkStatus();
    } catch (const CLI::ParseError& error) {
      return absl::InvalidArgumentError(std::string(error.what()) + "; see `nqueens " + Chosen() +
                                        (Chosen().empty() ? "" : " ") + "--help`");
    }
    if (Chosen().empty()) {
      return absl::InvalidArgumentError(
          "name a command, as in `nqueens count 16`; see `nqueens --help`");
    }
    return commands_.at(Chosen())(options_);
  }

 private:
  std::string Chosen() const {
    return app_.get_subcommands().empty() ? "" : app_.get_subcommands().front()->get_name();
  }

  CLI::App& Add(const std::string& name, Command command, const std::string& help) {
    commands_[name] = command;
    return *app_.add_subcommand(name, help)->footer("");
  }

  void AddLocalCommands() {
    CLI::App& count = Add("count", RunCount, "Count here and now, and print the result");
    AddWhat(count);
    AddHow(count);
    AddPath(count, "--db", options_.database, "Keep progress in FILE; the same command resumes");
    AddJson(count);
  }

  void AddFleetCommands() {
    CLI::App& serve = Add("serve", RunServe, "Run the coordinator");
    AddPath(serve, "--db", options_.database, "The database; made if missing")->required();
    serve.add_option("--listen", options_.listen, "Where to listen; port 0 takes any free one")
        ->type_name("HOST:PORT")
        ->capture_default_str();
    AddParsed(serve, "--lease-seconds", "S", options_.lease_seconds, Real(0.2, 86'400),
              "How long a silent worker keeps its work (default 60)");

    CLI::App& work = Add("work", RunWork, "Count for a coordinator until stopped");
    AddHow(work);
    work.add_option("--name", options_.worker_name, "Shown in status (default: host and pid)")
        ->type_name("NAME");
    AddParsed(work, "--exit-when-idle", "SECONDS", options_.exit_when_idle, Real(0, 1e8),
              "Exit after this long without work");
    AddServer(work);

    AddServer(Add("health", RunHealth, "Exit 0 if the coordinator is serving"));
  }

  void AddCampaignCommands() {
    CLI::App& submit = Add("submit", RunSubmit, "Start a campaign and print its id");
    AddWhat(submit);
    AddParsed(submit, "--priority", "P", options_.priority, Integer(-1'000'000, 1'000'000),
              "Higher goes first (default 0)");
    AddServer(submit);
    AddJson(submit);

    AddCampaign("wait", RunWait, "Follow a campaign, then print its count");
    CLI::App& status = AddCampaign("status", RunStatus, "Show campaigns and workers");
    status.get_option("ID")->required(false);
    status.add_flag("--watch", options_.watch, "Keep showing them; with an ID, until it ends");
    AddCampaign("pause", RunPause, "Stop work on a campaign for now");
    AddCampaign("resume", RunResume, "Go on with a paused campaign");
    AddCampaign("cancel", RunCancel, "End a campaign for good");
  }

  CLI::App& AddCampaign(const std::string& name, Command command, const std::string& help) {
    CLI::App& app = Add(name, command, help);
    AddParsed(app, "ID", "", options_.campaign, Integer(0, INT64_MAX), "As printed by submit")
        ->required();
    AddServer(app);
    AddJson(app);
    return app;
  }

  void AddWhat(CLI::App& app) {
    WhatOptions& what = options_.what;
    AddParsed(app, "N", "", what.n, Integer(0, kMaxBoardSize), "The side of the board, 0 to 32")
        ->required();
    app.add_option("--method", what.method, "color (the default, and fastest) or search")
        ->type_name("METHOD");
    AddParsed(app, "--chunk", "K", what.chunk, Integer(0, 4095),
              "Only one of a color count's 4096 chunks");
    AddParsed(app, "--row-set", "HEX", what.row_set, ParseHex, "Only the term of one row set");
  }

  void AddHow(CLI::App& app) {
    HowOptions& how = options_.how;
    AddParsed(app, "--threads", "T", how.threads, Integer(0, 4096),
              "CPU threads (default: all that this process may use)");
    app.add_option("--kernel", how.kernel, "For color: join (the default) or tally")
        ->type_name("KERNEL");
    AddParsed(app, "--memory", "SIZE", how.memory_bytes, ParseBytes,
              "For all threads together, such as 4G (default: 200M a thread)");
  }

  void AddServer(CLI::App& app) {
    app.add_option("--server", options_.server.address, "The coordinator")
        ->type_name("HOST:PORT")
        ->envname("NQUEENS_SERVER")
        ->capture_default_str();
  }

  void AddJson(CLI::App& app) { app.add_flag("--json", options_.json, "Print one JSON object"); }

  CLI::App app_;
  Options options_;
  std::map<std::string, Command> commands_;
};

}  // namespace

absl::Status RunCommandLine(int argc, const char* const* argv) {
  return CommandLine().Run(argc, argv);
}

}  // namespace nqueens
