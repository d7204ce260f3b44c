//! A second run, on the interpreter, which goes ahead of the compiled one and sees every step.

use std::cell::RefCell;
use std::rc::Rc;

use crate::debug::debugger::{Debugger, Findings};
use crate::engine::Simulation;
use crate::runtime::base::machine::Status;

/// A run under the debugger, which the viewer's own run may not overtake.
pub struct DebugRun {
    /// What it has seen.
    pub findings: Rc<RefCell<Findings>>,
    /// The step at which it has asked for a stop, and why.
    pub stop: Option<(u64, &'static str)>,
    simulation: Simulation,
    /// Breakpoints count only after this step.
    watches_from: u64,
    is_over: bool,
}

impl DebugRun {
    /// Takes a debugger that is at `step`, and may hold `max_memory`.
    pub fn new(debugger: Debugger, step: u64, watches_from: u64, max_memory: usize) -> Self {
        let (findings, mut simulation) = (debugger.findings(), Simulation::new(Box::new(debugger), step));
        simulation.host.max_memory = max_memory;
        Self { findings, stop: None, simulation, watches_from, is_over: false }
    }

    /// The last step that it has seen.
    pub fn step(&self) -> u64 {
        self.simulation.host.steps
    }

    /// Whether it holds the other run back no longer.
    fn is_detached(&self) -> bool {
        self.is_over && self.stop.is_none()
    }

    /// Lets the other run go where it will, once that has made the stop that was asked for.
    pub fn detach(&mut self) {
        (self.stop, self.is_over) = (None, true);
    }

    /// Runs towards step `goal` for one slice of time. Gives the step that the other run may now go to.
    pub fn run_ahead(&mut self, goal: u64) -> u64 {
        if self.stop.is_none() && !self.is_over && self.step() < goal {
            let outcome = self.simulation.run_slice(goal);
            self.simulation.host.output.clear();
            self.simulation.host.messages.clear();
            // The other run meets a halt or a fault by itself.
            self.is_over = outcome.is_err() || self.simulation.ending.is_some();
            if self.findings.borrow().hit.is_some() && outcome.is_ok() && self.step() > self.watches_from {
                self.stop = Some((self.step(), "breakpoint"));
            } else if outcome == Ok(Some(Status::MemoryLimit)) {
                self.stop = Some((self.step(), "too large for the interpreter"));
            }
        }
        if self.is_detached() { goal } else { goal.min(self.step()) }
    }
}
