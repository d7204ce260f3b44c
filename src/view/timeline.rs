//! A run that can go to any step, earlier ones too.
//!
//! No rule is reversible, so going back is resuming from a snapshot and running forwards. Snapshots are
//! taken by running time, and thinned so that they lie closest near the present.

use std::time::Duration;

use super::debug_run::DebugRun;
use super::subject::Subject;
use crate::engine::Simulation;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::Message;
use crate::runtime::base::machine::{Head, State, Status};
use crate::runtime::base::os::system::clock::Instant;
use crate::runtime::base::quantity::show_size;

/// The least running time between two checkpoints, which is about what a step back costs.
const CHECKPOINT_TIME: Duration = Duration::from_millis(30);

/// Running takes at least this many times as long as saving.
const RUNNING_PER_SAVING: u32 = 8;

const MAX_CHECKPOINTS: usize = 64;
const MAX_CHECKPOINT_BYTES: usize = 1 << 28;

/// How much of the end of streamed output is kept, unless more is asked for.
const OUTPUT_BYTES: usize = 1 << 12;

/// The most cells in a state that is handed to the interpreter, to learn the rules of one step.
const MOST_CELLS_EXPLAINED: u128 = 1 << 18;

/// The same for a tape, of which a step reads next to nothing.
const LONGEST_TAPE_EXPLAINED: u128 = 1 << 24;

/// A state that the run has been in.
pub struct Checkpoint {
    /// Its step.
    pub step: u64,
    /// The body of its snapshot.
    pub body: Vec<u8>,
    output: Vec<u8>,
}

/// A run, the step that it is to show, and the way there.
pub struct Timeline {
    /// The run as it stands.
    pub simulation: Simulation,
    /// The end of what the program has streamed up to the present step.
    pub output: Vec<u8>,
    /// How many bytes of that are kept.
    pub output_bytes: usize,
    /// The latest warning.
    pub warning: Option<String>,
    /// What is run.
    pub subject: Subject,
    /// A run that looks for breakpoints.
    pub breakpoint_run: Option<DebugRun>,
    /// A run that counts every rule that fires. It never goes back.
    pub profile_run: Option<DebugRun>,
    /// The step at which one of those last stopped the run, and why.
    stop: Option<(u64, &'static str)>,
    /// Whether to keep the state from one step before the goal.
    keeps_previous: bool,
    /// That state's step, and its snapshot unless it was too large.
    previous: Option<(u64, Option<Vec<u8>>)>,
    /// The step that it has gone back for. Until it is there, the present one is not to be shown.
    rewound_to: u64,
    /// The step at which the program is known to end.
    last: u64,
    goal: u64,
    limit: u64,
    /// The last step that the run is known to reach.
    furthest: u64,
    /// A step that it is known not to reach, and why.
    obstacle: Option<(u64, Fault)>,
    /// In rising order, and none is later than the present step.
    checkpoints: Vec<Checkpoint>,
    until_checkpoint: Duration,
}

impl Timeline {
    /// Starts a run that may go as far as step `limit`.
    pub fn new(subject: Subject, limit: u64) -> Result<Self, Fault> {
        Ok(Self {
            simulation: subject.start()?,
            output: Vec::new(),
            output_bytes: OUTPUT_BYTES,
            warning: None,
            breakpoint_run: None,
            profile_run: None,
            stop: None,
            keeps_previous: false,
            previous: None,
            rewound_to: 0,
            last: u64::MAX,
            goal: subject.first_step(),
            limit,
            furthest: subject.first_step(),
            obstacle: None,
            checkpoints: Vec::new(),
            until_checkpoint: CHECKPOINT_TIME,
            subject,
        })
    }

    /// The present step.
    pub fn step(&self) -> u64 {
        self.simulation.host.steps
    }

    /// The step that it is at or on its way to.
    pub fn goal(&self) -> u64 {
        self.goal
    }

    /// Whether it has yet to reach its goal.
    pub fn is_busy(&self) -> bool {
        self.step() < self.goal
    }

    /// The step to show, which is ahead of the present one while the run is on its way there from a checkpoint.
    pub fn shown_step(&self) -> u64 {
        self.step().max(self.rewound_to)
    }

    /// Why a breakpoint or the like has stopped the run at the present step, if one has.
    pub fn stop(&self) -> Option<&'static str> {
        self.stop.filter(|&(step, _)| step == self.step()).map(|(_, reason)| reason)
    }

    /// Whether the run is at such a stop, or on its way back to it.
    pub fn has_stopped(&self) -> bool {
        self.stop.is_some()
    }

    /// Forgets the stop.
    pub fn go_on(&mut self) {
        self.stop = None;
    }

    /// The present state, as the body of a snapshot.
    pub fn snapshot(&self) -> Vec<u8> {
        self.simulation.machine.state().saved()
    }

    fn is_small(&self) -> bool {
        is_small(&*self.simulation.machine.state())
    }

    /// The step before the present one with its snapshot, or the present one if it is the first.
    pub fn last_step_to_repeat(&self) -> Option<(u64, Vec<u8>)> {
        match &self.previous {
            _ if self.is_busy() => None,
            _ if self.step() == self.subject.first_step() => self.is_small().then(|| (self.step(), self.snapshot())),
            Some((step, Some(body))) if step + 1 == self.step() => Some((*step, body.clone())),
            _ => None,
        }
    }

    /// Says whether [`Timeline::last_step_to_repeat`] is wanted.
    pub fn keep_previous(&mut self, is_wanted: bool) -> Result<(), Fault> {
        self.keeps_previous = is_wanted;
        self.fetch_previous()
    }

    /// Goes back for the state before the present one, if the run has come to rest without it.
    fn fetch_previous(&mut self) -> Result<(), Fault> {
        let step = self.step();
        let has_it = step == self.subject.first_step() || self.previous.as_ref().is_some_and(|(at, _)| at + 1 == step);
        if has_it || !self.keeps_previous || self.is_busy() || !self.is_small() {
            return Ok(());
        }
        if self.simulation.ending.is_some() {
            // Some programs are found to have ended only by trying another step.
            (self.last, self.goal) = (step, step.saturating_add(1));
        }
        self.restore(step - 1)?;
        self.rewound_to = step;
        Ok(())
    }

    /// Why the run cannot go on from the present step, if it cannot.
    pub fn end(&self) -> Option<String> {
        let fault = self.obstacle.as_ref().filter(|&&(step, _)| step - 1 == self.step());
        let status = self.simulation.ending.or((self.step() == self.limit).then_some(Status::StepLimit));
        status.map(|status| status.name().replace('-', " ")).or(fault.map(|(_, fault)| format!("error: {fault}")))
    }

    /// Sets out for `step`, or as near as the run goes.
    pub fn seek(&mut self, step: u64) -> Result<(), Fault> {
        self.goal = step.clamp(self.subject.first_step(), self.limit);
        self.rewound_to = self.goal.min(self.shown_step());
        self.stop = self.stop.filter(|&(step, _)| step == self.goal);
        if self.goal < self.step() {
            self.restore(self.goal)?;
        }
        self.fetch_previous()
    }

    /// Runs towards the goal for at least one slice of time, and then until `deadline`.
    pub fn work_until(&mut self, deadline: Instant) -> Result<(), Fault> {
        while self.is_busy() {
            self.work()?;
            self.fetch_previous()?;
            if Instant::now() >= deadline {
                break;
            }
        }
        Ok(())
    }

    fn work(&mut self) -> Result<(), Fault> {
        // A fault does not tell its step, so that is found by halving.
        let target = self.obstacle.as_ref().map_or(self.goal, |&(step, _)| self.furthest.midpoint(step).min(self.goal));
        let target = self.advance_debug_runs(target);
        let (step, started) = (self.step(), Instant::now());
        let stop = match self.simulation.run_slice(target) {
            Ok(stop) => stop,
            Err(fault) => {
                self.obstacle = Some((target, fault));
                self.furthest = self.furthest.min(target - 1);
                self.rewound_to = step;
                return self.restore(step);
            }
        };
        self.furthest = self.furthest.max(self.step());
        self.take_messages();
        if stop == Some(Status::MemoryLimit) {
            let cap = show_size(self.subject.max_memory as u128);
            let fault = Fault::new(format!("the state would outgrow the memory limit of {cap} (see --max-memory)"));
            (self.furthest, self.obstacle) = (self.step(), Some((self.step().saturating_add(1), fault)));
        }
        for debug_run in [&mut self.breakpoint_run, &mut self.profile_run] {
            if let Some(stop) = debug_run
                .as_ref()
                .and_then(|debug_run| debug_run.stop)
                .filter(|stop| stop.0 <= self.simulation.host.steps)
            {
                (self.stop, self.goal) = (Some(stop), stop.0);
                debug_run.iter_mut().for_each(DebugRun::detach);
            }
        }
        if self.end().is_some() {
            self.goal = self.step();
            return Ok(());
        }
        self.until_checkpoint = self.until_checkpoint.saturating_sub(started.elapsed());
        if self.until_checkpoint.is_zero() && self.step() > step {
            self.save();
        }
        Ok(())
    }

    /// Takes the debug runs towards `target`, and keeps the present state if it is the one before the goal.
    ///
    /// Gives the step that the run may now go to.
    fn advance_debug_runs(&mut self, mut target: u64) -> u64 {
        let mut rest = self.goal.min(self.last);
        for debug_run in [&mut self.breakpoint_run, &mut self.profile_run].into_iter().flatten() {
            target = debug_run.run_ahead(target);
            rest = debug_run.stop.map_or(rest, |(step, _)| rest.min(step));
        }
        let (step, before_rest) = (self.step(), rest.saturating_sub(1));
        if self.keeps_previous && step == before_rest {
            self.previous = Some((step, self.is_small().then(|| self.snapshot())));
        }
        if self.keeps_previous && step < before_rest { target.min(before_rest) } else { target }
    }

    fn take_messages(&mut self) {
        let host = &mut self.simulation.host;
        self.output.append(&mut host.output);
        self.output.drain(..self.output.len().saturating_sub(self.output_bytes));
        for message in host.messages.drain(..) {
            if let Message::Warning(warning) = message {
                self.warning = Some(warning);
            }
        }
    }

    /// Adds a checkpoint at the present step, which has none.
    pub fn save(&mut self) {
        let (started, now) = (Instant::now(), self.step());
        self.checkpoints.push(Checkpoint { step: now, body: self.snapshot(), output: self.output.clone() });
        self.until_checkpoint = CHECKPOINT_TIME.max(RUNNING_PER_SAVING * started.elapsed());
        let bytes = |checkpoints: &[Checkpoint]| checkpoints.iter().map(|saved| saved.body.len()).sum::<usize>();
        while self.checkpoints.len() > MAX_CHECKPOINTS || bytes(&self.checkpoints) > MAX_CHECKPOINT_BYTES {
            // The checkpoint to drop is the one that leaves the smallest gap, in proportion to its age.
            let gap = |index: usize| {
                let (before, after) = (self.checkpoints[index - 1].step, self.checkpoints[index + 1].step);
                (after - before) as f64 / (now - before) as f64
            };
            let spare = (1..self.checkpoints.len() - 1).min_by(|&one, &other| gap(one).total_cmp(&gap(other)));
            self.checkpoints.remove(spare.unwrap_or(0));
        }
    }

    /// The last checkpoint that is not after `step`.
    pub fn checkpoint_by(&self, step: u64) -> Option<&Checkpoint> {
        self.checkpoints.iter().rfind(|checkpoint| checkpoint.step <= step)
    }

    /// Goes back to the last checkpoint that is not after `step`, or to the start.
    fn restore(&mut self, step: u64) -> Result<(), Fault> {
        self.checkpoints.retain(|checkpoint| checkpoint.step <= step);
        (self.simulation, self.output) = match self.checkpoint_by(step) {
            Some(Checkpoint { step, body, output }) => (self.subject.resume(body.clone(), *step)?, output.clone()),
            None => (self.subject.start()?, Vec::new()),
        };
        self.warning = None;
        Ok(())
    }
}

/// Whether the interpreter could do a step from `state` without a wait.
pub fn is_small(state: &dyn State) -> bool {
    let cells = match state.view().is_plane() {
        true => state.counts().into_iter().flatten().fold(0, |sum: u128, (_, count)| sum.saturating_add(count)),
        false => state.view().extent().width.into(),
    };
    cells <= if matches!(state.head(), Some(Head::Offset(_))) { LONGEST_TAPE_EXPLAINED } else { MOST_CELLS_EXPLAINED }
}
