//! The command line. Each command has a file, with its `Arguments` and an `execute`.

mod batch;
mod build;
mod check;
mod compare;
mod completions;
mod dashed_input;
mod debug_options;
mod failure;
mod output;
mod program_file;
mod render;
mod run;
mod run_options;
mod translate;
mod warnings;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use failure::Failure;

use crate::runtime::base::os::system;

/// Compiles automaton-like esolangs to native code: Canon, Amtu, Turing machines, 2C, CellTail, Didigm and (*U,
/// and also Wolfram automata, turmites and Life
#[derive(Parser)]
#[command(
    name = "tapelift",
    version,
    max_term_width = 120,
    after_help = "\
Examples:
  tapelift run 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA --json --quiet
  tapelift build rule30.2c -o rule30
  tapelift render rule30.2c --steps 500 -o rule30.png
  tapelift help run"
)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Arguments),
    Batch(batch::Arguments),
    Build(build::Arguments),
    Compare(compare::Arguments),
    Check(check::Arguments),
    Translate(translate::Arguments),
    Render(render::Arguments),
    Watch(watch::Arguments),
    Completions(completions::Arguments),
    Man(completions::ManArguments),
}

/// Runs the `tapelift` command with this process's arguments.
pub fn main() -> ExitCode {
    system::prepare_process();
    let mut command = CommandLine::command();
    let arguments = dashed_input::shield(&command, std::env::args_os().collect());
    let mut matches = command.try_get_matches_from_mut(arguments).unwrap_or_else(|error| error.exit());
    let name = matches.subcommand_name().unwrap_or_default().to_owned();
    let parsed = CommandLine::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| {
        // A refused value is followed by the usage of its own command.
        error.format(command.find_subcommand_mut(name).expect("a command is required")).exit()
    });
    let outcome = match parsed.command {
        Command::Run(arguments) => run::execute(arguments),
        Command::Batch(arguments) => batch::execute(arguments),
        Command::Build(arguments) => build::execute(arguments),
        Command::Compare(arguments) => compare::execute(arguments),
        Command::Check(arguments) => check::execute(arguments),
        Command::Translate(arguments) => translate::execute(arguments),
        Command::Render(arguments) => render::execute(arguments),
        Command::Watch(arguments) => watch::execute(arguments),
        Command::Completions(arguments) => completions::execute(arguments, CommandLine::command()),
        Command::Man(arguments) => completions::execute_man(arguments, CommandLine::command()),
    };
    ExitCode::from(outcome.unwrap_or_else(|failure: Failure| failure.report()) as u8)
}
