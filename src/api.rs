//! The public library: all that is promised to other crates, as thin wrappers over what is not.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::engine::{self, Jit, Simulation};
use crate::lang::{LANGUAGES, Language};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::machine::{Head, Status};
use crate::runtime::base::print_limits::check_printable;
use crate::runtime::base::setup::{Input, Setup};
use crate::source::{Colour, Text};

/// A fault in a program or its input. It displays as the command line shows it, with any line and column.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

fn error(fault: Fault) -> Error {
    Error(fault.message)
}

/// A parsed and checked program.
pub struct Program(engine::Program);

impl Program {
    /// Parses `source` as the language that `--lang` calls `language`, such as `"turing"` or `"2c"`.
    pub fn parse(language: &str, source: &str) -> Result<Self, Error> {
        let language = Language::named(language).ok_or_else(|| {
            let names: Vec<_> = LANGUAGES.iter().map(|language| language.name).collect();
            Error(format!("there is no language {language:?}; there are {}", names.join(", ")))
        })?;
        let text = Text::new("<source>", source);
        engine::Program::parse(language, &text).map(Self).map_err(|cause| Error(cause.render(&text, Colour::Plain)))
    }

    /// Compiles the program in memory.
    pub fn compile(&self) -> Result<Compiled, Error> {
        let jit = self.0.optimised_ir().and_then(Jit::new).map_err(error)?;
        Ok(Compiled { jit, takes_input: self.0.header.input.is_some() })
    }
}

/// What a run starts from. Make one with [`Default`], then set its fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Start {
    /// What the command line calls INPUT: a tape, a first state, or a CellTail program's argument.
    pub input: Option<String>,
    /// What a program that reads standard input finds. The process's own is never read.
    pub stdin: String,
    /// The seed of anything random.
    pub seed: u64,
}

/// A program's native code, which any number of runs can share. Fast paths are added as runs call for them.
pub struct Compiled {
    jit: Rc<Jit>,
    takes_input: bool,
}

impl Compiled {
    /// Begins a run, at step 0.
    pub fn start(&self, start: &Start) -> Result<Run, Error> {
        if start.input.is_some() && !self.takes_input {
            return Err(Error("this program takes no input".to_owned()));
        }
        let stdin = Input { name: "<stdin>".to_owned(), bytes: start.stdin.clone().into_bytes() };
        let setup = Setup {
            input: start.input.as_deref().map(Input::argument),
            stdin: Rc::new(OnceCell::from(stdin)),
            seed: start.seed,
            ..Setup::default()
        };
        Ok(Run { simulation: Simulation::new(self.jit.start(&setup).map_err(error)?, 0), fault: None })
    }
}

/// A program between two steps.
pub struct Run {
    simulation: Simulation,
    /// A machine that has faulted may be in mid-step, so it is not stepped again.
    fault: Option<Error>,
}

impl Run {
    /// Does `steps` more steps, or fewer if the program ends or outgrows the default memory cap.
    ///
    /// After an error, every later call gives that error again.
    pub fn advance(&mut self, steps: u64) -> Result<Status, Error> {
        let goal = self.steps().saturating_add(steps);
        loop {
            if let Some(fault) = &self.fault {
                return Err(fault.clone());
            }
            let outcome = self.simulation.run_slice(goal);
            self.simulation.host.messages.clear();
            match outcome {
                Ok(Some(status)) => return Ok(status),
                Ok(None) => {}
                Err(fault) => self.fault = Some(error(fault)),
            }
        }
    }

    /// The steps done since the start.
    pub fn steps(&self) -> u64 {
        self.simulation.host.steps
    }

    /// All that `tapelift run` would have printed, had it stopped here. A state too large to print is an error.
    pub fn output(&self) -> Result<String, Error> {
        let state = self.simulation.machine.state();
        check_printable(&*state).map_err(error)?;
        let mut output = self.simulation.host.output.clone();
        state.write_result(&mut output).map_err(|cause| Error(cause.to_string()))?;
        String::from_utf8(output).map_err(|cause| Error(cause.to_string()))
    }

    /// How many cells hold each symbol, without the background and zero counts. CellTail has none.
    pub fn counts(&self) -> BTreeMap<String, u128> {
        self.simulation.machine.state().counts().into_iter().flatten().collect()
    }

    /// Where the pointer is, in a language that has one.
    pub fn head(&self) -> Option<Head> {
        self.simulation.machine.state().head()
    }
}

/// Makes the example in the manual a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/how-to/library.md")]
struct Manual;
