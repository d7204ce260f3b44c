//! One engine in a comparison.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::Observation;
use crate::engine::link::Executable;
use crate::engine::{Engine, Jit, Program, Simulation};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::system::argument_from_bytes;
use crate::runtime::base::setup::{Input, Setup};

/// About how many copies of a state a comparison holds at once, in machines and as text.
const COPIES_OF_THE_STATE: usize = 8;

/// An engine that can run the program from its start, any number of times.
pub struct Contestant<'a> {
    /// What the report calls it.
    pub name: &'static str,
    kind: Kind<'a>,
    setup: Setup,
}

enum Kind<'a> {
    Interpreter(&'a Program),
    Jit(Rc<Jit>),
    Executable(Executable),
}

impl<'a> Contestant<'a> {
    /// The interpreter.
    pub fn interpreter(program: &'a Program, setup: &Setup) -> Self {
        Self { name: "interp", kind: Kind::Interpreter(program), setup: setup.clone() }
    }

    /// Code compiled in this process.
    pub fn jit(name: &'static str, jit: Rc<Jit>, setup: Setup) -> Self {
        Self { name, kind: Kind::Jit(jit), setup }
    }

    /// A built executable.
    pub fn executable(executable: Executable, setup: &Setup) -> Self {
        Self { name: "executable", kind: Kind::Executable(executable), setup: setup.clone() }
    }

    /// Begins a run.
    pub(super) fn start(&self) -> Result<Run<'_>, Fault> {
        let started = Instant::now();
        let progress = match &self.kind {
            Kind::Interpreter(program) => Execution::InProcess(Box::new(start_judge(program, &self.setup)?)),
            Kind::Jit(jit) => Execution::InProcess(Box::new(Simulation::new(jit.start(&self.setup)?, 0))),
            Kind::Executable(executable) => Execution::Afresh(executable, &self.setup),
        };
        Ok(Run { progress, time: started.elapsed() })
    }
}

/// Starts the interpreter with only a share of the memory. The rest is for the other runs and their printed states.
pub(super) fn start_judge(program: &Program, setup: &Setup) -> Result<Simulation, Fault> {
    let mut judge = Simulation::new(program.start(Engine::Interp, setup)?, 0);
    judge.host.max_memory /= COPIES_OF_THE_STATE;
    Ok(judge)
}

/// One run of a contestant, from checkpoint to checkpoint.
pub(super) struct Run<'a> {
    progress: Execution<'a>,
    /// The time taken to reach the last checkpoint.
    pub time: Duration,
}

enum Execution<'a> {
    InProcess(Box<Simulation>),
    /// An executable is started again for each checkpoint, exactly as a user would start it.
    Afresh(&'a Executable, &'a Setup),
}

impl Run<'_> {
    /// Runs to step `goal` and observes the state.
    pub fn observe(&mut self, goal: u64) -> Result<Observation, Fault> {
        let started = Instant::now();
        match &mut self.progress {
            Execution::InProcess(simulation) => {
                let status = simulation.run_to(goal);
                self.time += started.elapsed();
                Observation::of(simulation, status?)
            }
            Execution::Afresh(executable, setup) => {
                let output = command(executable, setup, goal).and_then(|mut command| command.output());
                self.time = started.elapsed();
                Observation::of_process(&output.map_err(|cause| Fault::file("run", &executable.path(), &cause))?)
            }
        }
    }
}

fn command(executable: &Executable, setup: &Setup, goal: u64) -> std::io::Result<Command> {
    let store = |name: &str, input: &Input| {
        let path = executable.path().with_file_name(name);
        fs::write(&path, &input.bytes).map(|()| path)
    };
    let mut command = Command::new(executable.path());
    command.args(["--json", "--inspect", &format!("--steps={goal}"), &format!("--seed={}", setup.seed)]);
    command.args(setup.random_cells.map(|cells| format!("--random={cells}")));
    command.args(setup.tuning.threads.map(|threads| format!("--threads={threads}")));
    command.args(setup.tuning.vectors.map(|width| format!("--vectors={}", 8 * width.bytes())));
    match setup.stdin.get() {
        Some(stdin) => command.stdin(File::open(store("stdin", stdin)?)?),
        None => command.stdin(Stdio::null()),
    };
    match &setup.input {
        Some(input) if input.is_argument() => command.arg("--").arg(argument_from_bytes(&input.bytes)),
        Some(input) => command.arg("--input-file").arg(store("input", input)?),
        None => &mut command,
    };
    Ok(command)
}
