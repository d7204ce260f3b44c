//! `tapelift run`.

use std::cell::OnceCell;
use std::mem::ManuallyDrop;
use std::time::Instant;

use super::Failure;
use super::debug_options::{DebugOptions, HEADING};
use super::program_file::{ProgramFile, protect_source};
use super::run_options::{RunOptions, Selection};
use crate::debug::breakpoints::Breakpoints;
use crate::debug::debugger::Debugger;
use crate::debug::epilogue::{Epilogue, MOST_BYTES_KEPT};
use crate::debug::journal::Place;
use crate::engine::{Engine, Jit};
use crate::runtime::base::machine::Machine;
use crate::runtime::base::quantity::show_time;
use crate::runtime::base::setup::Setup;
use crate::runtime::driver::{self, Exit, say};

/// Run a program
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tapelift run hello.ct
  tapelift run rule30.2c --steps 20 --trace
  tapelift run 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA --json --quiet
  tapelift run --lang canon -e 0110.1 --steps 1e18 --json --quiet
  tapelift run sort.ct 3,1,2 --break 10 --explain --profile
  tapelift run gun.rle --steps 1e12 --format macrocell
  tapelift run life.didigm --timeout 1h --save life.snap --quiet")]
pub struct Arguments {
    #[command(flatten)]
    file: ProgramFile,
    /// How to run it
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    #[command(flatten)]
    options: RunOptions<Every>,
    #[command(flatten)]
    debug: DebugOptions,
    /// At the end, say which rule a CellTail or Didigm cell would match, or else which comes nearest and where it fails
    #[arg(long, value_name = "COLUMN[,ROW]", allow_hyphen_values = true, help_heading = HEADING)]
    why: Option<Place>,
}

struct Every;

impl Selection for Every {
    fn includes(_long: &str) -> bool {
        true
    }
}

/// Runs the command.
pub fn execute(Arguments { file, engine, options, debug, why }: Arguments) -> Result<Exit, Failure> {
    let options = options.0;
    if let Some(snapshot) = &options.save {
        protect_source(&file.path, snapshot)?;
    }
    let started = Instant::now();
    let (program, text) = file.reading.load(&file.path)?;
    // The process ends with the run, and freeing a long program piece by piece would only delay that.
    let mut program = ManuallyDrop::new(program);
    // A large pattern's text is not to be held through a run that has no use for it.
    let text =
        (debug.is_any() || why.is_some() || options.verbose && text.content.len() <= MOST_BYTES_KEPT).then_some(text);
    let rulebook = text.as_ref().filter(|_| debug.is_any()).map(|text| program.front_end.rulebook(text));
    let breakpoints = rulebook.as_ref().map(|rulebook| Breakpoints::find(&debug.breakpoints, rulebook)).transpose()?;
    program.header.never_halts &= debug.breakpoints.is_empty();

    let (jit, front_time) = if engine == Engine::Interp || debug.is_any() {
        if options.verbose {
            let reason = if debug.is_any() { "only it knows which rules fire" } else { "asked for by --engine" };
            say(format_args!("strategy: interpreter: {reason}"));
        }
        (None, started.elapsed())
    } else {
        let ir = program.optimised_ir()?;
        let front_time = started.elapsed();
        (Some(Jit::new(ir)?), front_time)
    };
    let epilogue = Epilogue {
        front_end: &*program.front_end,
        text,
        options: &options,
        profiles: debug.profile,
        why,
        findings: OnceCell::new(),
        first_setup: OnceCell::new(),
    };
    let load = |setup: &Setup| {
        let machine: Box<dyn Machine> = match (&jit, rulebook.zip(breakpoints)) {
            (Some(jit), _) => jit.start(setup)?,
            (None, None) => program.start(Engine::Interp, setup)?,
            (None, Some((rulebook, breakpoints))) => {
                let debugger = Debugger::new(program.front_end.interpret(setup)?, rulebook, breakpoints, debug.explain);
                epilogue.findings.get_or_init(|| debugger.findings());
                program.with_proofs(Box::new(debugger))
            }
        };
        epilogue.begin(setup, &*machine).map(|()| machine)
    };
    let mut last_lines = None;
    let exit = driver::run_and_amend(&program.header, &options, load, |status, machine, steps| {
        let status = epilogue.status(status);
        last_lines = Some(epilogue.lines(status, machine, steps));
        (status, epilogue.json_fields())
    });
    if let Some(jit) = jit.filter(|_| options.verbose) {
        let (total, code) = (show_time(front_time + jit.compile_time()), show_time(jit.compile_time()));
        say(format_args!("compile time: {total}, of which {code} generating code during the run"));
    }
    // The counts up to a fault may well be what explains it.
    last_lines.unwrap_or_else(|| Vec::from_iter(epilogue.profile())).into_iter().for_each(say);
    Ok(exit?)
}
