#include "client/options/command_line.h"

#include <iostream>

#include "client/commands/commands.h"
#include "client/options/flags.h"
#include "client/version.h"

namespace nqueens {
namespace {

using flags::AddParsed;
using flags::AddPath;
using flags::AddPaths;
using flags::AddText;
using flags::Integer;
using flags::Real;

using Command = absl::Status (*)(const Options&);

class CommandLine {
 public:
  CommandLine() : app_("Counts N-Queens solutions exactly, on one machine or a fleet.", "nqueens") {
    app_.set_version_flag("--version", [] { return LongVersion(); });
    app_.require_subcommand(0, 1);
    app_.footer("Start with `nqueens count 16`. Each command has its own --help.");
    AddLocalCommands();
    AddFleetCommands();
    AddCampaignCommands();
    AddRecordCommands();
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
    const auto& [command, options] = commands_.at(Chosen());
    return command(options);
  }

 private:
  std::string Chosen() const {
    return app_.get_subcommands().empty() ? "" : app_.get_subcommands().front()->get_name();
  }

  CLI::App& Add(const std::string& name, Command command, const std::string& help) {
    commands_[name].first = command;
    options_ = &commands_[name].second;
    return *app_.add_subcommand(name, help)->footer("");
  }

  CLI::App& AddRemote(const std::string& name, Command command, const std::string& help) {
    CLI::App& app = Add(name, command, help);
    flags::AddServer(app, options_->server);
    return app;
  }

  CLI::App& AddCampaign(const std::string& name, Command command, const std::string& help) {
    CLI::App& app = AddRemote(name, command, help);
    AddParsed(app, "ID", "", options_->campaign, Integer(0, INT64_MAX), "As printed by submit")
        ->required();
    return app;
  }

  CLI::App& WithJson(CLI::App& app) {
    app.add_flag("--json", options_->json, "Print one JSON object");
    return app;
  }

  void AddVerify(CLI::App& app, const std::string& usual) {
    AddParsed(app, "--verify", "PERCENT", options_->verify_percent, Real(0, 100),
              "Count this share of the results again, with another kernel (default " + usual + ")");
  }

  void AddProgress(CLI::App& app) {
    app.add_flag("--progress-json", options_->progress_as_json,
                 "Show progress on stderr as JSON, an object a line, terminal or not");
  }

  CLI::App& AddFormat(CLI::App& app) {
    AddText(app, "--format", "FORMAT", options_->format, "Draw a count by square as a heat map")
        ->check(CLI::IsMember({"svg"}))
        ->excludes("--json");
    return app;
  }

  void AddGrace(CLI::App& app) {
    AddParsed(app, "--grace", "SECONDS", options_->grace_seconds, Real(0, 86'400),
              "After SIGTERM, how long the steps in hand may take to finish (default 20)");
  }

  CLI::Option* AddWithout(CLI::App& app) {
    return app
        .add_option("--without", options_->without,
                    "Leave out the results of the machine with this tag or name; repeatable")
        ->type_name("NAME")
        ->allow_extra_args(false)
        ->check(CLI::Validator(
            [](const std::string& name) { return name.empty() ? "must not be empty" : ""; }, ""));
  }

  CLI::Option* AddFrom(CLI::App& app) {
    CLI::Option* const from =
        AddPaths(app, "--from", options_->from, "Count only what these ledgers leave");
    AddWithout(app)->needs(from);
    return from;
  }

  CLI::Option* AddDatabase(CLI::App& app) {
    return AddPath(app, "--db", options_->database, "Read this database, and ask no coordinator");
  }

  void AddLocalCommands() {
    CLI::App& count = WithJson(Add("count", RunCount, "Count here and now, and print the result"));
    flags::AddWhat(count, options_->what);
    flags::AddHow(count, options_->how);
    AddPath(count, "--db", options_->database,
            "Count as a campaign in this database, which can also be served");
    AddText(count, "--name", "NAME", options_->worker_name,
            "Of this machine, in the ledger (default: local), beside its tag");
    count.add_flag("--fresh", options_->fresh, "Start over, whatever progress was saved");
    AddFormat(count);
    AddVerify(count, "2, unless the count is brief");
    AddProgress(count);
    AddGrace(count);
    flags::AddPortion(count, "--shard", options_->shard,
                      "Count only part I (from 0) of K, with no coordinator; see merge");
    AddPath(count, "--ledger", options_->ledger,
            "Keep progress in FILE, and leave the ledger there")
        ->excludes("--db");
    count.get_option("--shard")->needs("--ledger");
    AddFrom(count)->excludes("--db");

    CLI::App& estimate =
        WithJson(Add("estimate", RunEstimate, "Say how long a count would take here"));
    flags::AddWhat(estimate, options_->what);
    estimate.get_option("N")->description(flags::kOneSize);
    flags::AddHow(estimate, options_->how);
    AddParsed(estimate, "--hours", "H", options_->job_hours, Real(0.001, 1e6),
              "Also say how many shards would each fit a job of H hours");

    CLI::App& solutions = Add("solutions", RunSolutions, "Print the solutions themselves");
    flags::AddBoard(solutions, options_->what);
    AddParsed(solutions, "--limit", "K", options_->limit, Integer(0, INT64_MAX),
              "Only the first K");
    AddText(solutions, "--format", "FORMAT", options_->format,
            "Default: columns. With --3d, orbits gives a line for one stack of each orbit")
        ->check(CLI::IsMember({"columns", "board", "fen", "svg", "orbits"}));
    AddPaths(solutions, "--from", options_->from,
             "With --format orbits: list the stacks that these ledgers have counted");

    CLI::App& selftest =
        WithJson(Add("selftest", RunSelfTest, "Check every kernel on every device"));
    flags::AddHow(selftest, options_->how);
    selftest.add_flag("--report", options_->report,
                      "Also time known counts and published slices, and project Q(28) to Q(30)");
    AddParsed(selftest, "--seconds", "S", options_->report_seconds, Real(0.01, 86'400),
              "About how long a line of the report may take (default 10)")
        ->needs("--report");

    CLI::App& bench =
        WithJson(Add("bench", RunBench, "Time the kernels, and the use of more threads and GPUs"));
    flags::AddSizes(bench, options_->what, 4, 24,
                    "The board, or a range as 12..16 (default: one that takes about a second)");
    AddParsed(bench, "--repeat", "R", options_->repeats, Integer(1, 1000),
              "Time each count R times, and give the spread (default 1)");
    bench.add_flag("--csv", options_->csv, "Print all tables as one, with commas")
        ->excludes("--json");
    flags::AddHow(bench, options_->how);
  }

  void AddFleetCommands() {
    CLI::App& serve = Add("serve", RunServe, "Run the coordinator");
    AddPath(serve, "--db", options_->database, "The database; made if missing")->required();
    flags::AddServe(serve, options_->serve);

    CLI::App& work = AddRemote("work", RunWork, "Count for a coordinator until stopped");
    flags::AddHow(work, options_->how);
    AddText(work, "--name", "NAME", options_->worker_name,
            "Shown in status and ledgers (default: host and pid; in ledgers, the machine's tag)");
    AddParsed(work, "--exit-when-idle", "SECONDS", options_->exit_when_idle, Real(0, 1e8),
              "Exit after this long without work");
    AddGrace(work);

    AddRemote("health", RunHealth, "Exit 0 if the coordinator is serving");

    CLI::App& quarantine = WithJson(AddRemote(
        "quarantine", RunQuarantine, "Give a worker no work, and redo its unchecked results"));
    AddText(quarantine, "WORKER", "", options_->worker_name,
            "Its name, its id, or its machine's tag")
        ->required();
    quarantine.add_flag("--lift", options_->lift, "Let it work again");
  }

  void AddCampaignCommands() {
    CLI::App& submit =
        WithJson(AddRemote("submit", RunSubmit, "Start a campaign and print its id"));
    flags::AddWhat(submit, options_->what);
    AddVerify(submit, "2");
    AddFrom(submit);
    AddParsed(submit, "--priority", "P", options_->priority, Integer(-1'000'000, 1'000'000),
              "Higher goes first (default 0)");

    AddProgress(AddFormat(
        WithJson(AddCampaign("wait", RunWait, "Follow a campaign, then print its count"))));
    CLI::App& status = WithJson(AddCampaign("status", RunStatus, "Show campaigns and workers"));
    status.get_option("ID")->required(false);
    status.add_flag("--watch", options_->watch, "Keep showing them; with an ID, until it ends");
    AddDatabase(status)->excludes("--watch");
    WithJson(AddCampaign("pause", RunPause, "Stop work on a campaign for now"));
    WithJson(
        AddCampaign("resume", RunResume, "Go on with a paused campaign, or repair a failed one"));
    WithJson(AddCampaign("cancel", RunCancel, "End a campaign for good"));
  }

  void AddRecordCommands() {
    AddDatabase(AddCampaign("export", RunExport,
                            "Print a campaign's ledger: every result, and who found it"));

    CLI::App& audit =
        WithJson(Add("audit", RunAudit,
                     "Check a ledger or a published file, or two ledgers against each other"));
    AddPath(audit, "FILE", options_->file,
            "A ledger, or a file of pnqueens or ColorSplit; - is stdin")
        ->required();
    AddPath(audit, "SECOND", options_->second_file, "A ledger of the same board in another cut");
    audit
        .add_flag("--recount", options_->recount,
                  "Count again where two ledgers differ, and name the wrong results")
        ->needs("SECOND");
    AddParsed(audit, "--result", "ID", options_->result, Integer(0, INT64_MAX),
              "Count just this result, chunk or row set (in decimal) again")
        ->excludes("SECOND");
    flags::AddPortion(audit, "--part", options_->part,
                      "Only part I (from 0) of K of that; print its count");
    audit.get_option("--part")->needs("--result");
    AddParsed(audit, "-n", "N", options_->what.n, Integer(0, kMaxConstrainedSize),
              "The board of a chunk file");
    AddParsed(audit, "--sample", "K", options_->sample, Integer(0, 1'000'000),
              "Count K random pieces again (default 3)");
    AddParsed(audit, "--seed", "S", options_->seed, Integer(0, UINT32_MAX),
              "Draw the same sample as the audit that printed S");
    AddParsed(audit, "--sample-seconds", "S", options_->sample_seconds, Real(0, 1e9),
              "Pick only among pieces of at most S seconds on one core (default 10)");
    audit
        .add_flag("--by-color", options_->by_color,
                  "Print the solutions by their number of white queens, from a count by frames or "
                  "clusters")
        ->excludes("--result");
    flags::AddHow(audit, options_->how);

    CLI::App& merge = WithJson(Add("merge", RunMerge, "Add up any ledgers of one count"));
    AddPaths(merge, "FILE", options_->files,
             "Of shards, campaigns or whole counts, finished or not")
        ->required();
    AddWithout(AddFormat(merge));
    merge.add_flag("--partial", options_->partial,
                   "Make do with what there is, if work is missing");
    AddPath(merge, "--ledger", options_->ledger, "Also write them as one ledger, for audit");
    merge
        .add_flag("--progress", options_->only_progress,
                  "Just show how far they have come, and the time left")
        ->excludes("--ledger");

    CLI::App& report =
        WithJson(Add("report", RunReport, "Say who counted what, when, and for how long"));
    AddPaths(report, "LEDGER", options_->files, "Any ledgers; those of one count are pooled")
        ->required();
    AddWithout(report);

    CLI::App& backup = AddRemote("backup", RunBackup, "Copy a running coordinator's database");
    AddPath(backup, "FILE", options_->file, "The copy, which must not exist yet")->required();
  }

  CLI::App app_;
  // Each has options of its own, since CLI11 reads the variables of all.
  std::map<std::string, std::pair<Command, Options>> commands_;
  Options* options_ = nullptr;  // Of the one that was added last.
};

}  // namespace

absl::Status RunCommandLine(int argc, const char* const* argv) {
  return CommandLine().Run(argc, argv);
}

}  // namespace nqueens
