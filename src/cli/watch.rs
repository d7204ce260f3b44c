//! `tapelift watch`.

use std::io::{self, IsTerminal};

use super::Failure;
use super::debug_options::DebugOptions;
use super::program_file::ProgramFile;
use super::run_options::{RunOptions, Selection};
use crate::debug::breakpoints::Breakpoints;
use crate::engine::Program;
use crate::runtime::base::fault::Fault;
use crate::runtime::driver::Exit;
use crate::view;
use crate::view::terminal::{self, Debugging, KEYS};

/// Watch a run in the terminal, forwards and backwards, and see which rules fire
#[derive(clap::Args)]
#[command(after_help = format!("\
{KEYS}

Examples:
  tapelift watch rule30.2c
  tapelift watch 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA
  tapelift watch sort.ct 3,1,2 --break 10
  tapelift watch life.didigm --resume life.snap"))]
pub struct Arguments {
    #[command(flatten)]
    file: ProgramFile,
    #[command(flatten)]
    options: RunOptions<Watching>,
    #[command(flatten)]
    debug: DebugOptions,
}

struct Watching;

impl Selection for Watching {
    fn includes(long: &str) -> bool {
        ["steps", "input-file", "seed", "random", "max-memory", "resume", "threads", "leap"].contains(&long)
    }
}

/// Runs the command.
pub fn execute(Arguments { file, options, debug }: Arguments) -> Result<Exit, Failure> {
    let (program, text) = file.reading.load(&file.path)?;
    let (subject, Program { front_end, .. }) = (view::compile(&program, &options.0)?, program);
    let rulebook = front_end.rulebook(&text);
    drop(text);
    let breakpoints = Breakpoints::find(&debug.breakpoints, &rulebook)?;
    if !io::stdout().is_terminal() || std::env::var_os("TERM").is_some_and(|term| term == "dumb") {
        return Err(Fault::usage("watch needs a terminal; `tapelift run --trace` prints every step as text").into());
    }
    let debugging = Debugging { front_end, rulebook, breakpoints, explains: debug.explain, profiles: debug.profile };
    Ok(terminal::watch(subject, options.0.steps.unwrap_or(u64::MAX), debugging)?)
}
