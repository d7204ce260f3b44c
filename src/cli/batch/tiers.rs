//! Running one program of a list, on a tier that starts at once and then, if the run lasts, on compiled code.

use std::cell::OnceCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::engine::{Engine, IrStepper, Jit, Program};
use crate::lang::FrontEnd;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, ROUND, Work};
use crate::runtime::base::machine::{Head, Status};
use crate::runtime::base::setup::{Format, Input, Setup, Tuning};
use crate::runtime::driver::advance_slice;
use crate::runtime::driver::summary::Summary;
use crate::runtime::tape::proof::{CycleSearch, SearchEnd, prove_by_runs};
use crate::runtime::tape::{Configuration, Stepper};

/// A run on a tape that ends within this many steps is too short to hold up the lines after it.
pub const BRIEF_STEPS: u64 = 1 << 12;

/// This many steps by the IR's table take about as long as compiling does.
pub const UNCOMPILED_STEPS: u64 = 1 << 18;

/// An interpreter does this much work before its program is compiled.
const INTERPRETED_WORK: Work = 2 * ROUND;

/// Cells on each side of the first tape. Most machines are settled before they leave them.
const MARGIN: usize = 32;

/// The limits on each program.
#[derive(Clone, Copy)]
pub struct Limits {
    /// `--steps`.
    pub steps: u64,
    /// `--timeout`.
    pub timeout: Option<Duration>,
    /// `--max-memory`, or its default.
    pub max_memory: usize,
}

impl Limits {
    fn host(&self, steps: u64, started: Option<Instant>) -> Host {
        let mut host = Host::new(steps, self.max_memory);
        if let Some(started) = started {
            host.set_time_limit(self.timeout, started);
        }
        host.ignores_output = true;
        host
    }
}

/// The first tier for a head on a tape. It steps by the IR's table, and looks for a proof as it goes.
#[derive(Default)]
pub struct TapeTier {
    /// The program's table.
    pub stepper: IrStepper,
    search: CycleSearch,
}

impl TapeTier {
    /// Begins a run of [`TapeTier::stepper`].
    pub fn start(&mut self, first: &Configuration<'_>) {
        self.search.restart(first, MARGIN + first.length() as usize);
    }

    /// Runs on until it has done the work of `steps` in all. If that settles the run, it describes it in `summary`.
    ///
    /// `letters` names the symbols.
    pub fn run(
        &mut self,
        first: &Configuration<'_>,
        steps: u64,
        limits: &Limits,
        letters: &[u8],
        summary: &mut Summary,
    ) -> Option<Status> {
        let (reach, search) = (self.stepper.reach(), &mut self.search);
        let goal = limits.steps.min(steps / reach.step_cost());
        let (status, never_halts) = match search.run(first, &self.stepper, goal, limits.max_memory) {
            SearchEnd::Halted => (Status::Halted, None),
            SearchEnd::Proved(proof) => (Status::StepLimit, Some(proof)),
            SearchEnd::NoRoom => return None,
            SearchEnd::Paused => {
                match prove_by_runs(&search.configuration(reach), &self.stepper, &limits.host(goal, None)) {
                    None if goal < limits.steps => return None,
                    proof => (Status::StepLimit, proof),
                }
            }
        };
        let (start, cells, head) = search.tape(reach);
        // The names' memory is used again, since a short run costs no more than a few allocations do.
        let mut counts = summary.counts.take().unwrap_or_default();
        let (mut kept, mut total) = (0, 0);
        for (symbol, &letter) in (1..).zip(&letters[1..self.stepper.symbols()]) {
            let count = cells.iter().filter(|&&cell| cell == symbol).count() as u128;
            counts.resize_with(counts.len().max(kept + 1), Default::default);
            counts[kept].0.clear();
            counts[kept].0.push(letter.into());
            counts[kept].1 = count;
            (kept, total) = (kept + usize::from(count > 0), total + count);
        }
        counts.truncate(kept);
        let score = (status == Status::Halted).then(|| total + u128::from(cells[(head - start) as usize] == 0));
        *summary =
            Summary { steps: search.steps(), counts: Some(counts), head: Some(Head::Offset(head)), score, never_halts };
        Some(status)
    }
}

/// The first tier for any other program: its interpreter. It gives `None` if the run lasts.
pub fn interpret(program: &Program, limits: &Limits, started: Instant) -> Result<Option<(Status, Summary)>, Fault> {
    let (mut machine, mut host) = (program.start(Engine::Interp, &setup(limits))?, limits.host(0, Some(started)));
    host.time_slice = Duration::ZERO;
    let mut stop = None;
    while stop.is_none() && host.steps < limits.steps {
        if host.work() >= INTERPRETED_WORK {
            return Ok(None);
        }
        stop = advance_slice(&mut *machine, &mut host, limits.steps)?.or_else(|| host.must_stop());
    }
    // Compiled code needs less memory.
    let status = Some(stop.unwrap_or(Status::StepLimit)).filter(|&status| status != Status::MemoryLimit);
    Ok(status.map(|status| (status, Summary::new(&*machine.state(), host.steps, None))))
}

/// Compiles a program, and runs it from its start until it ends, reaches a limit or is proved never to halt.
pub fn compile(program: &dyn FrontEnd, limits: &Limits, started: Instant) -> Result<(Status, Summary), Fault> {
    let (mut machine, mut host) =
        (Jit::new(program.lower().optimised()?)?.start(&setup(limits))?, limits.host(0, Some(started)));
    // An unlimited run stops leaping once it is known never to halt, so it stays at the step of the proof.
    (host.is_unlimited, host.time_slice) = (program.formats().contains(&Format::Runs), Duration::ZERO);
    let (status, proof) = loop {
        let stop =
            if host.steps < limits.steps { advance_slice(&mut *machine, &mut host, limits.steps)? } else { None };
        host.messages.clear();
        host.output.clear();
        let reached_limit = (host.steps == limits.steps).then_some(Status::StepLimit);
        if let Some(status) = stop.or(reached_limit).or_else(|| host.must_stop()) {
            break (status, machine.prove(&host));
        } else if host.is_endless() {
            match machine.prove(&host) {
                None => host.is_unlimited = false,
                proof => break (Status::StepLimit, proof),
            }
        }
    };
    Ok((status, Summary::new(&*machine.state(), host.steps, proof)))
}

/// The list may be on standard input, so a program finds none there. The cores go to other programs.
fn setup(limits: &Limits) -> Setup {
    Setup {
        stdin: Rc::new(OnceCell::from(Input { name: "<stdin>".to_owned(), bytes: Vec::new() })),
        max_memory: Some(limits.max_memory),
        tuning: Tuning { threads: Some(1), ..Tuning::default() },
        ..Setup::default()
    }
}
