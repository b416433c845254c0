#include "cli/help_pages.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text_list.hpp"
#include "cli/command_table.hpp"
#include "fmod/reference.hpp"

namespace fmodc::cli {
namespace {

constexpr std::string_view kTagline = "compartment models with fractional derivatives";

// The flags can be listed but not used, since their arguments are gone.
Flags flags_of(const Command& command) {
  Arguments unused;
  Flags flags;
  command.declare(flags, unused);
  for (Flag& flag : flags) flag.keep = nullptr;
  return flags;
}

std::string roff(std::string_view text) {
  std::string escaped;
  for (const char c : text) escaped += c == '-' ? "\\-" : c == '\'' ? "\\(aq" : std::string(1, c);
  return escaped;
}

std::string man_section(const Command& command) {
  std::string words;
  std::string options;
  for (const Flag& flag : flags_of(command)) {
    if (flag.is_word()) words += flag.kind == Flag::Kind::Word ? " " + flag.names : " [" + flag.names + "]";
    options += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n",
                           roff(fmt::format("{}", fmt::join(split_list(flag.names), ", "))), roff(flag.type),
                           roff(flag.help));
  }
  return fmt::format(".SS fmodc {}{}\n{}.\n{}.PP\n.EX\n{}\n.EE\n", command.name, words, roff(command.summary),
                     options, roff(command.examples));
}

}  // namespace

std::string version_line() { return fmt::format("fmodc {}\n", FMODC_VERSION); }

std::string overview() {
  std::string list;
  std::string examples;
  for (const Command& command : commands()) {
    list += fmt::format("  {:11}{}\n", command.name, command.summary);
    examples += split_list(command.examples, '\n').front().insert(0, "  ") + '\n';
  }
  return fmt::format(
      "fmodc: {}\n\nUsage: fmodc COMMAND [OPTIONS]\n\nCommands:\n{}\nExamples:\n{}\n"
      "`fmodc COMMAND --help` lists a command's options; `fmodc --version` prints the version.\n",
      kTagline, list, examples);
}

std::string man_page() {
  std::string sections;
  for (const Command& command : commands()) sections += man_section(command);
  return fmt::format(R"(.TH FMODC 1 "" "fmodc {}" "User commands"
.ad l
.SH NAME
fmodc \- {}
.SH SYNOPSIS
.B fmodc
.I COMMAND
.RI [ OPTIONS ]
.br
.B fmodc
.BR \-\-help " | " \-\-version " | " \-\-man\-page " | " \-\-bash\-completion
.SH DESCRIPTION
Solves, analyses and fits a model written in a .fmod file, under the classical, Caputo, Atangana\-Baleanu or
Caputo\-Fabrizio derivative.
Results go to standard output, and warnings to standard error.
A file is replaced only by a complete result.
.SH COMMANDS
{}.SH EXIT STATUS
0 when done; 1 for a fault in the model, the data or a file; 2 for wrong usage; 3 for a numerical failure;
4 for a refuted claim under \fB\-\-strict\fR; 70 for a fault in fmodc itself.
.SH ENVIRONMENT
.TP
.B NO_COLOR
Turns colour off.
.TP
.B FMODC_VECTOR
Chooses the vector instructions: scalar, avx2 or avx512.
.SH SEE ALSO
The manual, in share/doc/fmodc under the installation prefix; start with docs/tutorial.md.
)",
                     FMODC_VERSION, kTagline, sections);
}

std::string bash_completion() {
  std::string names;
  std::string cases;
  for (const Command& command : commands()) {
    names += fmt::format("{} ", command.name);
    cases += fmt::format("    {}) words='--help", command.name);
    for (const Flag& flag : flags_of(command))
      cases += flag.is_word() ? "" : " " + split_list(flag.names).back();
    cases += "' ;;\n";
  }
  const api::Choices choices = api::choices();
  return fmt::format(R"sh(# Bash completion for fmodc, made by `fmodc --bash-completion`.
_fmodc() {{
  local typed=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}} words=
  case ${{COMP_WORDS[1]/analyse/analyze}} in
{}  esac
  [[ $typed == -* ]] || case $before in
    --format) words='text csv json' ;;
    --scheme) words='{}' ;;
    --derivative | --compare) words='{}' ;;
    --likelihood) words='{}' ;;
    --dates) words='day-first month-first year-first' ;;
    --decimal) words='point comma' ;;
    models) words='{}' ;;
    *) words= ;;
  esac
  ((COMP_CWORD > 1)) || words='{}--help --version'
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}}
complete -o default -F _fmodc fmodc
)sh",
                     cases, fmt::join(choices.schemes, " "), fmt::join(choices.operators, " "),
                     fmt::join(choices.likelihoods, " "), fmt::join(choices.models, " "), names);
}

}  // namespace fmodc::cli
