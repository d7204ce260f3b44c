//! Running a program with stops at evenly spaced steps.

use std::fmt;

use super::MAX_SIZE;
use crate::engine::Simulation;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::Message;
use crate::runtime::base::machine::Status;
use crate::runtime::base::quantity::show_count;
use crate::runtime::base::view::View;
use crate::runtime::driver::{Progress, say};
use crate::view::Subject;

/// The steps `first`, `first + every` and so on, and then `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stops {
    /// The first.
    pub first: u64,
    /// The last.
    pub last: u64,
    /// Steps from one to the next.
    pub every: u64,
}

/// How far apart stops are to be.
#[derive(Clone, Copy, Debug)]
pub struct Spacing {
    /// The user's choice, if any.
    pub every: Option<u64>,
    /// Otherwise the most stops, which is at least 2.
    pub most: u64,
}

impl Spacing {
    fn stops(self, first: u64, last: u64) -> Result<Stops, Fault> {
        let closest = |most: u64| (last - first).div_ceil(most - 1).max(1);
        match self.every {
            Some(every) if every < closest(MAX_SIZE) => Err(Fault::usage(format!(
                "a picture has at most {MAX_SIZE} rows or frames, so --every must be at least {} here",
                closest(MAX_SIZE)
            ))),
            every => Ok(Stops { first, last, every: every.unwrap_or(closest(self.most)) }),
        }
    }
}

impl fmt::Display for Stops {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} to {}", show_count(self.first), show_count(self.last))?;
        if self.every > 1 { write!(f, ", one in {}", show_count(self.every)) } else { Ok(()) }
    }
}

/// A run that may be made several times.
pub struct Tour<'a> {
    /// The run as it stands.
    pub simulation: Simulation,
    /// Why it last stopped.
    pub status: Status,
    subject: &'a Subject,
    is_verbose: bool,
    /// Whether the run's messages have been shown already.
    is_repeat: bool,
}

impl<'a> Tour<'a> {
    /// Takes a run of `subject` that has just been started.
    pub fn new(subject: &'a Subject, simulation: Simulation, is_verbose: bool) -> Self {
        Self { simulation, status: Status::StepLimit, subject, is_verbose, is_repeat: false }
    }

    /// The present step.
    pub fn step(&self) -> u64 {
        self.simulation.host.steps
    }

    /// Gathers what `visit` makes of the stops from `first` to `last`, or to the run's end if that is sooner.
    ///
    /// A run that ends early has been looked at too seldom, so it is made again with closer stops.
    pub fn survey<T>(
        &mut self,
        (first, last): (u64, u64),
        spacing: Spacing,
        mut visit: impl FnMut(&dyn View) -> T,
    ) -> Result<(Vec<T>, Stops), Fault> {
        let mut gather = |tour: &mut Self, stops| {
            let mut found = Vec::new();
            tour.follow(stops, |view, _| {
                found.push(visit(view));
                Ok(())
            })?;
            Ok::<_, Fault>(found)
        };
        let planned = spacing.stops(first, last)?;
        let found = gather(self, planned)?;
        let (status, end) = (self.status, self.step().max(first));
        let fitted = spacing.stops(first, end)?;
        if fitted.every == planned.every || status == Status::Interrupted {
            return Ok((found, Stops { last: end, ..planned }));
        }
        drop(found);
        self.repeat(|tour| gather(tour, fitted)).map(|found| (found, fitted))
    }

    /// Starts again for `run`, which goes no further than the run has gone.
    pub fn repeat<T>(&mut self, run: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        let status = self.status;
        (self.simulation, self.is_repeat) = (self.subject.start()?, true);
        let outcome = run(self);
        // The second run stops at a step limit, so it takes over the first run's reason for stopping there.
        if self.status == Status::StepLimit {
            self.status = status;
        }
        outcome
    }

    /// Calls `visit` with the state and the step at each stop that the run reaches, and where it ends.
    pub fn follow(
        &mut self,
        stops: Stops,
        mut visit: impl FnMut(&dyn View, u64) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.simulation.host.ignores_output = true;
        let mut progress = Progress::new(self.step(), Some(stops.last));
        let (mut goal, mut visited) = (stops.first, None);
        loop {
            let stop = self.simulation.run_slice(goal);
            self.show_messages(&mut progress);
            progress.update(self.step(), self.simulation.machine.memory());
            let Some(status) = stop? else { continue };
            if visited.replace(self.step()) != Some(self.step()) {
                visit(self.simulation.machine.state().view(), self.step())?;
            }
            if status != Status::StepLimit || goal == stops.last {
                self.status = status;
                return Ok(());
            }
            goal = goal.saturating_add(stops.every).min(stops.last);
        }
    }

    fn show_messages(&mut self, progress: &mut Progress) {
        self.simulation.host.output.clear();
        for message in self.simulation.host.messages.drain(..).filter(|_| !self.is_repeat) {
            let line = match message {
                Message::Strategy(text) if self.is_verbose => format!("strategy: {text}"),
                Message::Warning(text) => format!("warning: {text}"),
                Message::Strategy(_) | Message::Log(_) => continue,
            };
            progress.erase();
            say(line);
        }
    }
}
