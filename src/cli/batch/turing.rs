//! The Turing machines of a list, and their busy beaver scores.
//!
//! Most run for only a few steps, so building a whole program and its IR would take longer than the run. Their
//! transitions go straight into the first tier's table instead.

use super::job::{Job, describe};
use super::runner::Runner;
use super::tiers;
use crate::lang::turing::{self, Transition, Turing};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::machine::Status;
use crate::runtime::driver::summary::Summary;
use crate::runtime::tape::Configuration;

/// The machine on the present line. Each reuses the memory of the last.
#[derive(Default)]
pub struct ListedMachine {
    symbols: usize,
    transitions: Vec<Option<Transition>>,
}

impl ListedMachine {
    /// Reads and runs the machine on a `line`, and cuts any remark off its text in `program`.
    pub fn run_line<'a>(
        &mut self,
        line: &'a str,
        program: &mut &'a str,
        runner: &mut Runner,
        job: &mut Job<'_>,
    ) -> Result<Status, Fault> {
        let has_undefined_state;
        (self.symbols, has_undefined_state) = match turing::parse_standard(program.as_bytes(), &mut self.transitions) {
            Some(found) => (found.symbols, found.has_undefined_state),
            None => {
                let (machine, end) = Turing::parse_with_end(line).map_err(|error| describe(line, &error))?;
                (*program, self.transitions) = (line[..end].trim_start(), machine.transitions);
                (machine.symbols, !machine.warnings.is_empty())
            }
        };
        if has_undefined_state {
            job.results.tally.count_undefined_state(job.line());
        }
        let status = self.run(runner, job)?;
        if status == Status::Halted {
            runner.summary.score = self.score(runner, job)?;
        }
        Ok(status)
    }

    fn run(&self, runner: &mut Runner, job: &mut Job<'_>) -> Result<Status, Fault> {
        runner.tier.stepper.set_simple_table(self.symbols, self.transitions.iter().map(turing::action));
        runner.run_tape(&Configuration::default(), b"0123456789", job, |limits, started| {
            tiers::compile(&Turing::from_transitions(self.symbols, self.transitions.clone()), limits, started)
        })
    }

    /// The score of the machine that has just halted: its cells that are not blank, if `---` had written a 1.
    fn score(&mut self, runner: &mut Runner, job: &mut Job<'_>) -> Result<Option<u128>, Fault> {
        let cells = |summary: &Summary| summary.counts.iter().flatten().map(|(_, count)| count).sum();
        // A tier gives the score that the machine has if it halted at `---`, or none.
        let (if_written, if_dashes) = (cells(&runner.summary), runner.summary.score);
        if if_dashes == Some(if_written) || self.transitions.iter().step_by(self.symbols).all(Option::is_some) {
            return Ok(Some(if_written));
        } else if if_dashes.is_some() && turing::halts_only_at_dashes(&self.transitions) {
            return Ok(if_dashes);
        }
        // It may have halted in either way. A run in which `---` does write will tell.
        let summary = runner.summary.clone();
        let write_one = Some(Transition { write: 1, goes_right: true, next: None });
        // A machine of one symbol gets a second, so that it can be written.
        let copies = if self.symbols == 1 { 2 } else { 1 };
        self.symbols *= copies;
        self.transitions =
            self.transitions.iter().flat_map(|it| std::iter::repeat_n(it.or(write_one), copies)).collect();
        let has_halted = self.run(runner, job)? == Status::Halted;
        Ok(has_halted.then_some(cells(&std::mem::replace(&mut runner.summary, summary))))
    }
}
