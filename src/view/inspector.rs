//! What the interpreter can tell of the step that the viewer shows.
//!
//! The viewer's run is compiled, so it knows nothing of rules. The step that it has just done is therefore done once
//! more, by an interpreter that starts from the state before it.

use std::rc::Rc;
use std::time::Duration;

use super::debug_run::DebugRun;
use super::subject::Subject;
use super::timeline::Timeline;
use crate::debug::breakpoints::Breakpoints;
use crate::debug::debuggable::{Debuggable, Why};
use crate::debug::debugger::Debugger;
use crate::debug::journal::{Journal, Place};
use crate::debug::rulebook::{RuleId, Rulebook};
use crate::lang::FrontEnd;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::Host;
use crate::runtime::base::os::system::clock::Instant;

/// How long a step may take before the viewer gives up on explaining it.
const PATIENCE: Duration = Duration::from_secs(5);

/// How long it may take while the run is playing.
const PATIENCE_IN_PLAY: Duration = Duration::from_millis(30);

/// A program's rules, and what they did in the step that is shown.
pub struct Inspector {
    /// The step that is shown. It is empty unless [`Inspector::is_informed`].
    pub journal: Journal,
    /// Where to stop.
    pub breakpoints: Breakpoints,
    front_end: Rc<dyn FrontEnd>,
    /// The step that the journal is of, and an interpreter that is at it.
    informed: Option<(u64, Box<dyn Debuggable>)>,
    /// How long the last look took.
    cost: Duration,
}

impl Inspector {
    /// An inspector that has yet to look at a step.
    pub fn new(front_end: Rc<dyn FrontEnd>, rulebook: Rulebook, breakpoints: Breakpoints) -> Self {
        Self { journal: Journal::new(rulebook, true), breakpoints, front_end, informed: None, cost: Duration::ZERO }
    }

    /// Whether it knows of the step that is shown.
    pub fn is_informed(&self) -> bool {
        self.informed.is_some()
    }

    /// Whether a look at every frame would slow playing down.
    pub fn is_slow(&self) -> bool {
        self.cost > PATIENCE_IN_PLAY
    }

    /// Looks at the present step, unless the run is on the move or its state is too large.
    pub fn catch_up(&mut self, timeline: &Timeline) {
        if !self.knows(timeline.step()) {
            self.look_at(&timeline.subject, timeline.step(), timeline.last_step_to_repeat());
        }
    }

    /// Whether `step` is the one that it knows of.
    pub fn knows(&self, step: u64) -> bool {
        self.informed.as_ref().is_some_and(|&(known, _)| known == step)
    }

    /// Looks at `step`, from what [`Timeline::last_step_to_repeat`] gives there.
    pub fn look_at(&mut self, subject: &Subject, step: u64, start: Option<(u64, Vec<u8>)>) {
        let started = Instant::now();
        self.journal.clear();
        self.informed = start.and_then(|(from, body)| {
            let mut interpreter = self.front_end.interpret(&subject.setup_to_resume(body)).ok()?;
            let mut host = Host::new(from, subject.max_memory);
            host.set_time_limit(Some(PATIENCE), started);
            let is_there = from == step || interpreter.step(&mut host, Some(&mut self.journal)).ok()?.steps == 1;
            is_there.then_some((step, interpreter))
        });
        if self.informed.is_some() {
            self.cost = started.elapsed();
        } else {
            self.journal.clear();
        }
    }

    /// The rules that matched `cell`, in the order of their use.
    pub fn rules_used(&self, cell: Place) -> impl Iterator<Item = RuleId> {
        self.journal.firings.iter().filter(move |firing| firing.place == cell).map(|firing| firing.rule)
    }

    /// See [`Debuggable::values`].
    pub fn values(&self, cell: Place) -> Vec<(&'static str, String)> {
        self.informed.as_ref().map_or(Vec::new(), |(_, interpreter)| interpreter.values(cell))
    }

    /// See [`Debuggable::why`].
    pub fn why(&mut self, cell: Place) -> Option<Why> {
        self.informed.as_ref()?.1.why(cell, &mut self.journal.rulebook)
    }

    /// A run from the present state that stops at the first breakpoint after step `watches_from`.
    pub fn breakpoint_run(&self, timeline: &Timeline, watches_from: u64) -> Result<DebugRun, Fault> {
        let interpreter = self.front_end.interpret(&timeline.subject.setup_to_resume(timeline.snapshot()))?;
        let debugger = Debugger::new(interpreter, self.journal.rulebook.clone(), self.breakpoints.clone(), false);
        Ok(DebugRun::new(debugger, timeline.step(), watches_from, timeline.subject.max_memory))
    }
}
