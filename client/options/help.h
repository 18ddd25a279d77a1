// The layout of --help. The man page and the completion read it, and each release of CLI11 has
// another. Only command_line.cc includes this.
#pragma once

#include <CLI/CLI.hpp>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"

namespace nqueens {

inline std::string HelpEntry(const std::string& name, const std::string& help) {
  constexpr size_t kColumn = 30;
  const std::string start = "  " + name;
  const bool fits = start.size() < kColumn;
  return absl::StrCat(start, fits ? "" : "\n",
                      std::string(kColumn - (fits ? start.size() : 0), ' '), help, "\n");
}

inline std::string HelpOf(const CLI::App* app, const std::string& name,
                          CLI::AppFormatMode /*mode*/) {
  const CLI::Formatter library;
  std::string usage = "Usage: " + name + " [OPTIONS]";
  std::string positionals;
  std::string options;
  for (const CLI::Option* option : app->get_options()) {
    const bool is_positional = option->get_positional();
    const std::string words =
        option->get_name(is_positional, !is_positional) + library.make_option_opts(option);
    if (is_positional) usage += " " + library.make_option_usage(option);
    (is_positional ? positionals : options) += HelpEntry(
        std::string(absl::StripTrailingAsciiWhitespace(words)), option->get_description());
  }
  std::string commands;
  for (const CLI::App* command : app->get_subcommands({}))
    commands += HelpEntry(command->get_name(), command->get_description());
  const auto section = [](const char* heading, const std::string& text) {
    return text.empty() ? "" : absl::StrCat("\n", heading, text);
  };
  return absl::StrCat(app->get_description(), "\n", usage,
                      commands.empty() ? "\n" : " [SUBCOMMAND]\n",
                      section("Positionals:\n", positionals), section("Options:\n", options),
                      section("Subcommands:\n", commands), section("", app->get_footer()), "\n");
}

}  // namespace nqueens
