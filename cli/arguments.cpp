#include "cli/arguments.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "cli/commands.hpp"

namespace fmodc::cli {
namespace {

void add_text(CLI::App& app, const char* flag, const char* type, std::optional<std::string>& target,
              const char* help) {
  app.add_option_function<std::string>(
         flag, [&target](const std::string& text) { target = text; }, help)
      ->type_name(type);
}

void add_list(CLI::App& app, const char* flag, const char* type, std::vector<std::string>& target,
              const char* help) {
  // CLI11 would split a value in square brackets, or read on into the next words.
  const auto append = [&target](const std::string& text) { target.push_back(text); };
  app.add_option_function<std::string>(flag, append, help)->type_name(type)->trigger_on_parse();
}

void add_model(CLI::App& app, Arguments& arguments) {
  app.add_option("MODEL", arguments.subject, "A .fmod file, a bundled model, or - for standard input")
      ->required()
      ->type_name("");
  add_list(app, "--set", "NAME=EXPR", arguments.changes.settings,
           "Change a parameter or an initial value (repeatable)");
  add_text(app, "--scenario", "NAME", arguments.changes.scenario, "Apply one of the model's scenarios");
  add_list(app, "--derivative", "OPERATOR", arguments.changes.derivatives,
           "Use another operator, such as 'caputo(0.9)'");
}

void add_solver(CLI::App& app, Arguments& arguments) {
  add_text(app, "--threads", "N", arguments.threads, "Threads for several runs (default: one for each core)");
  app.add_option("--scheme", arguments.scheme, "adaptive (default), toufik-atangana or predictor-corrector")
      ->type_name("NAME");
  add_text(app, "--step", "H", arguments.step, "Step of a fixed-step scheme");
  add_text(app, "--rtol", "R", arguments.rtol, "Relative tolerance (default 1e-8)");
  add_text(app, "--atol", "A", arguments.atol, "Absolute tolerance (default: set by the model's own scale)");
}

void add_runs(CLI::App& app, Arguments& arguments) {
  add_text(app, "--to", "END", arguments.to, "End of the run");
  add_list(app, "--vary", "NAME=VALUES", arguments.vary, "A,B,C or LO:HI:COUNT; several make a grid");
  add_solver(app, arguments);
}

void add_data(CLI::App& app, Arguments& arguments) {
  app.add_option("DATA", arguments.data, "A table of times and values, such as a CSV file")
      ->required()
      ->type_name("");
  const auto add_option = [&](const std::string& name, const char* type, const char* help) {
    const auto keep = [&arguments, name](const std::string& text) { arguments.data_options[name] = text; };
    app.add_option_function<std::string>("--" + name, keep, help)->type_name(type);
  };
  add_option("time", "COLUMN", "The column of times or dates (default: the first)");
  add_option("origin", "DATE", "The date or number that is t = 0 (default: the earliest date, or 0)");
  add_text(app, "--from", "DATE", arguments.from, "Leave out the rows before this date or time");
  add_text(app, "--until", "DATE", arguments.until, "Leave out the rows after this date or time");
  add_option("dates", "ORDER", "day-first, month-first or year-first, where the file leaves it open");
  add_option("decimal", "MARK", "point or comma, where the file leaves it open");
  add_option("encoding", "NAME", "Such as windows-1251, where the file leaves it open");
}

void add_output(CLI::App& app, Arguments& arguments) {
  add_text(app, "-o,--output", "FILE", arguments.output, "Write to a file");
  add_text(app, "--format", "FORMAT", arguments.format, "text, csv or json (default: by the file's ending)");
}

void add_plot(CLI::App& app, Arguments& arguments) {
  add_text(app, "--plot", "FILE", arguments.plot, "Also draw a figure: .svg, .png or .pdf");
}

void add_axes(CLI::App& app, Arguments& arguments) {
  app.add_flag("--log-x", arguments.log_x, "A logarithmic horizontal axis");
  app.add_flag("--log-y", arguments.log_y, "A logarithmic vertical axis");
}

void add_panels(CLI::App& app, Arguments& arguments) {
  add_text(app, "--only", "A,B,...", arguments.only, "Draw only these");
  add_axes(app, arguments);
}

void add_frozen_time(CLI::App& app, Arguments& arguments) {
  add_text(app, "--at-time", "T", arguments.at_time,
           "For R0 and equilibria, hold rates that depend on t as they are at T");
}

std::string shell_word(std::string_view word) {
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return word.empty() || word.find_first_of(" \t'\"\\$`()[]{}<>|&;*?#!~") != std::string_view::npos
             ? quoted + "'"
             : std::string(word);
}

struct Command {
  const char* name;
  const char* summary;
  const char* examples;
  ExitCode (*run)(const Arguments&);
  void (*declare)(CLI::App&, Arguments&);
};

constexpr auto kCommands = std::to_array<Command>({
    {"check", "Compile a model and print its equations as understood",
     "  fmodc check covid_seirs.fmod\n  fmodc check covid_seirs.fmod --scenario set2", run_check,
     [](CLI::App& app, Arguments& arguments) {
       add_model(app, arguments);
       add_output(app, arguments);
     }},
    {"simulate", "Solve a model: a summary on a terminal, CSV in a pipe or a file",
     "  fmodc simulate covid_seirs.fmod\n"
     "  fmodc simulate covid_seirs.fmod --set zeta=0.85 --to 300 -o result.csv\n"
     "  fmodc simulate covid_seirs.fmod --vary zeta=1,0.95,0.9,0.85 --plot family.pdf\n"
     "  fmodc simulate covid_seirs.fmod --scheme predictor-corrector --step 0.1",
     run_simulate,
     [](CLI::App& app, Arguments& arguments) {
       add_model(app, arguments);
       add_text(app, "--every", "STEP", arguments.every,
                "Time between rows; it does not affect the accuracy");
       add_text(app, "--at", "T1,T2,...", arguments.at, "Rows at these times only, after the initial one");
       add_runs(app, arguments);
       add_output(app, arguments);
       add_plot(app, arguments);
       add_text(app, "--phase", "X,Y", arguments.phase, "Draw a phase portrait");
       add_panels(app, arguments);
     }},
    {"analyze", "Find the Jacobian, R0, equilibria and their stability, and judge the model's claims",
     "  fmodc analyze covid_seirs_reduced.fmod\n"
     "  fmodc analyze covid_sirs_fractal.fmod --scenario backward_bifurcation --format json\n"
     "  fmodc analyze covid_quarantine.fmod --strict",
     run_analyze,
     [](CLI::App& app, Arguments& arguments) {
       add_model(app, arguments);
       add_frozen_time(app, arguments);
       add_plot(app, arguments);
       app.add_flag("--strict", arguments.strict, "Exit with 4 if a claim is refuted");
       add_output(app, arguments);
     }},
    {"sweep", "Solve a model for many parameter sets, with a row of summary figures for each",
     "  fmodc sweep covid_seirs.fmod --vary psi=0.2:0.8:7 --report 'max(I)'\n"
     "  fmodc sweep covid_seirs.fmod --sample 1000 --seed 1 --report 'final(D)' --prcc",
     run_sweep,
     [](CLI::App& app, Arguments& arguments) {
       add_model(app, arguments);
       add_list(app, "--report", "FIGURE", arguments.report,
                "final(X), max(X), min(X), argmax(X), at(X, T) or reproduction_number");
       add_runs(app, arguments);
       add_text(app, "--sample", "N", arguments.sample,
                "A Latin hypercube over each --vary NAME=LO:HI, or the declared ranges");
       add_text(app, "--seed", "S", arguments.seed, "Seed of the sample (default 1)");
       app.add_flag("--prcc", arguments.prcc, "Give partial rank correlations, with p-values");
       add_text(app, "--shard", "K/N", arguments.shard, "Do only the Kth of N parts, counting from 1");
       add_frozen_time(app, arguments);
       add_plot(app, arguments);
       add_axes(app, arguments);
       add_output(app, arguments);
     }},
    {"bifurcate", "Follow the equilibria as a parameter changes, and find where their stability does",
     "  fmodc bifurcate covid_sirs_fractal.fmod --set gamma=3 --vary c=0.1:0.8 --plot diagram.svg",
     run_bifurcate,
     [](CLI::App& app, Arguments& arguments) {
       add_model(app, arguments);
       add_list(app, "--vary", "NAME=LO:HI", arguments.vary,
                "The parameter and its range; NAME alone takes the declared range");
       add_frozen_time(app, arguments);
       add_output(app, arguments);
       add_plot(app, arguments);
       add_panels(app, arguments);
     }},
    {"fit", "Estimate parameters, initial values and orders from data",
     "  fmodc fit boarding_school.fmod boarding_school.csv --estimate beta,gamma --observe I=in_bed\n"
     "  fmodc fit boarding_school.fmod boarding_school.csv --estimate beta,gamma --observe I=in_bed "
     "--compare classical,caputo,abc --plot fit.pdf",
     run_fit,
     [](CLI::App& app, Arguments& arguments) {
       add_model(app, arguments);
       add_list(app, "--estimate", "A,B,...", arguments.estimate,
                "What to estimate; NAME=LO:HI also gives its range");
       add_list(app, "--observe", "EXPR=COLUMN", arguments.observe,
                "What a column measures (repeatable); increase(X) is X's rise since the row before");
       add_data(app, arguments);
       add_text(app, "--likelihood", "NAME", arguments.likelihood,
                "least-squares (default), weighted, poisson or negative-binomial");
       add_text(app, "--compare", "OPERATORS", arguments.compare, "Fit under each, and rank them by AIC");
       app.add_flag("--profile", arguments.profile, "Give profile-likelihood intervals");
       add_text(app, "--starts", "N", arguments.starts, "Starting points of the search");
       add_text(app, "--seed", "S", arguments.seed, "Seed of the starting points (default 1)");
       add_text(app, "--to", "END", arguments.to, "Forecast to this time or date");
       add_text(app, "--save", "FILE", arguments.save, "Write the model with the estimates as a scenario");
       add_solver(app, arguments);
       add_output(app, arguments);
       add_plot(app, arguments);
       app.add_flag("--log-y", arguments.log_y, "A logarithmic vertical axis");
     }},
    {"report", "Write the model, its solution and its analysis as one HTML page or LaTeX file",
     "  fmodc report covid_seirs.fmod -o report.html\n  fmodc report covid_seirs.fmod --vary zeta=1,0.9 -o "
     "report.tex",
     run_report,
     [](CLI::App& app, Arguments& arguments) {
       add_model(app, arguments);
       add_text(app, "-o,--output", "FILE", arguments.output, "FILE.html or FILE.tex");
       add_runs(app, arguments);
       add_frozen_time(app, arguments);
       add_panels(app, arguments);
     }},
    {"import", "Turn an SBML file into a model", "  fmodc import BIOMD0000000955.xml -o sidarthe.fmod",
     run_import,
     [](CLI::App& app, Arguments& arguments) {
       app.add_option("FILE", arguments.subject, "SBML of Level 2 or 3, or - for standard input")
           ->required()
           ->type_name("");
       add_text(app, "-o,--output", "FILE", arguments.output, "Write to a .fmod file");
     }},
    {"models", "List the bundled models, or print one",
     "  fmodc models\n  fmodc models covid_seirs -o mine.fmod", run_models,
     [](CLI::App& app, Arguments& arguments) {
       app.add_option("NAME", arguments.subject, "The model to print")->type_name("");
       add_output(app, arguments);
     }},
    {"library", "List the functions of the standard library", "  fmodc library incidence", run_library,
     [](CLI::App& app, Arguments& arguments) {
       app.add_option("MODULE", arguments.subject, "The module to list")->type_name("");
       add_text(app, "-o,--output", "FILE", arguments.output, "Write to a file");
     }},
    {"explain", "Explain an error or a warning, or list them all", "  fmodc explain E105", run_explain,
     [](CLI::App& app, Arguments& arguments) {
       app.add_option("CODE", arguments.subject, "The code in square brackets")->type_name("");
     }},
});

void print_overview() {
  fmt::print(
      "fmodc: compartment models with fractional derivatives\n\nUsage: fmodc COMMAND "
      "[OPTIONS]\n\nCommands:\n");
  for (const Command& command : kCommands) fmt::print("  {:11}{}\n", command.name, command.summary);
  fmt::print("\nExamples:\n");
  for (const Command& command : kCommands) {
    const std::string_view examples = command.examples;
    fmt::print("{}\n", examples.substr(0, examples.find('\n')));
  }
  fmt::print("\n`fmodc COMMAND --help` lists a command's options; `fmodc --version` prints the version.\n");
}

const Command& find_command(std::string_view name) {
  std::vector<std::string> names;
  for (const Command& command : kCommands) {
    if (command.name == (name == "analyse" ? "analyze" : name)) return command;
    names.emplace_back(command.name);
  }
  throw UsageError(fmt::format("`{}` is not a command", name),
                   name.ends_with(".fmod") ? fmt::format("to run it, type `fmodc simulate {}`", name)
                                           : suggest(name, names, "the commands are " + list_words(names)));
}

void refuse_extras(const CLI::App& app, const std::string& see_help) {
  const std::vector<std::string> extras = app.remaining();
  if (extras.empty()) return;
  std::vector<std::string> flags;
  for (const CLI::Option* option : app.get_options()) flags.push_back(option->get_name());
  const std::string word = extras.front().substr(0, extras.front().find('=', 1));
  throw UsageError(fmt::format("`{}` does not take `{}`", app.get_name(), extras.front()),
                   word.starts_with('-')
                       ? suggest(word, flags, see_help)
                       : "put quotes round a value that has spaces, and repeat a flag for each value");
}

}  // namespace

// Only the chosen command's options are declared, which keeps start-up short.
Arguments parse_arguments(int count, const char* const* words) {
  Arguments arguments;
  const std::string_view first = count > 1 ? words[1] : "";
  if (first == "--version") {
    fmt::print("fmodc {}\n", FMODC_VERSION);
    return arguments;
  }
  if (count < 2) {
    print_overview();
    throw UsageError("no command was given", "try `fmodc simulate covid_seirs.fmod`");
  }
  const bool wants_help = first == "--help" || first == "-h" || first == "help";
  if (wants_help && count == 2) {
    print_overview();
    return arguments;
  }
  const Command& command = find_command(words[wants_help ? 2 : 1]);
  CLI::App app(command.summary, fmt::format("fmodc {}", command.name));
  app.allow_extras()->footer(fmt::format("Examples:\n{}", command.examples));
  command.declare(app, arguments);
  const std::string see_help = fmt::format("see `fmodc {} --help`", command.name);
  try {
    if (wants_help) throw CLI::CallForHelp();
    app.parse(count - 1, words + 1);
  } catch (const CLI::CallForHelp&) {
    fmt::print("{}", app.help());
    return arguments;
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what(), see_help);
  }
  refuse_extras(app, see_help);
  arguments.command = command.run;
  arguments.command_line = "fmodc";
  for (const char* word : std::span(words + 1, words + count))
    arguments.command_line += " " + shell_word(word);
  return arguments;
}

}  // namespace fmodc::cli
