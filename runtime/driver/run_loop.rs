//! The run loop: slices of steps, with limits, tracing, progress and snapshots between them.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use super::options::Options;
use super::prepare::{experiment, prepare};
use super::progress::Progress;
use super::repeats::{RepeatSearch, Searching};
use super::report::{Report, write_inspection};
use super::snapshot::{self, Position};
use super::summary::Summary;
use super::{Exit, Header, output_written, say};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Message, TIME_SLICE};
use crate::runtime::base::machine::{Machine, Status};
use crate::runtime::base::os::memory::default_memory_cap;
use crate::runtime::base::os::system::clock::Instant;
use crate::runtime::base::os::{atomic_file, files, system};
use crate::runtime::base::print_limits::{check_inspectable, check_printable};
use crate::runtime::base::printable::printable;
use crate::runtime::base::quantity::{show_count, show_rate, show_size, show_time};
use crate::runtime::base::setup::Setup;

/// Streamed output is written once there is this much, so that it stays in the cache.
const OUTPUT_BATCH: usize = 1 << 18;

/// Advances `machine` for one time slice, to step `goal` at most. Returns why it cannot go on, if so.
///
/// The clock is read only between rounds, so the length of a slice changes nothing that a machine does.
pub fn advance_slice(machine: &mut dyn Machine, host: &mut Host, goal: u64) -> Result<Option<Status>, Fault> {
    let (started, output, messages) = (Instant::now(), host.output.len(), host.messages.len());
    loop {
        host.begin_round();
        let done = machine.advance(goal - host.steps, host)?;
        host.steps += done.steps;
        let is_too_large = host.steps < goal && !host.has_room(machine.memory());
        let stop = done.stop.or(is_too_large.then_some(Status::MemoryLimit));
        let has_much_to_show = host.output.len() - output >= OUTPUT_BATCH || host.messages.len() > messages;
        if stop.is_some() || host.steps == goal || has_much_to_show || started.elapsed() >= host.time_slice {
            return Ok(stop);
        }
    }
}

/// Runs a program as its command line asks, on the machine that `load` makes.
pub fn run(
    header: &Header,
    options: &Options,
    load: impl FnOnce(&Setup) -> Result<Box<dyn Machine>, Fault>,
) -> Result<Exit, Fault> {
    run_and_amend(header, options, load, |status, _, _| (status, String::new()))
}

/// Does what [`run`] does, and lets `amend` look at a run that has stopped cleanly.
///
/// It is given the status, the machine and the step. It gives the status to report, and further JSON fields, each
/// after a comma.
pub fn run_and_amend(
    header: &Header,
    options: &Options,
    load: impl FnOnce(&Setup) -> Result<Box<dyn Machine>, Fault>,
    amend: impl FnOnce(Status, &dyn Machine, u64) -> (Status, String),
) -> Result<Exit, Fault> {
    let (setup, position) = prepare(header, options)?;
    if let Some(path) = &options.save {
        if options.input_file.as_ref().is_some_and(|input| files::is_same_file(input, path)) {
            return Err(Fault::usage("--save would overwrite the input file"));
        }
        atomic_file::check_writable(path)?;
    }
    let started = Instant::now();
    let machine = load(&setup)?;
    drop(setup);
    system::catch_interrupts();
    let mut host = Host::new(position.steps, options.max_memory.unwrap_or_else(default_memory_cap));
    host.set_time_limit(options.timeout, started);
    host.time_slice = experiment("TAPELIFT_TIME_SLICE")?.map_or(TIME_SLICE, Duration::from_secs_f64);
    host.is_unlimited = options.steps.is_none();
    host.ignores_output = options.quiet;
    if header.never_halts {
        host.report_never_halts();
    }
    let run = Run {
        header,
        options,
        machine,
        host,
        position,
        started,
        report: Report::new(&header.language, options.json, !options.quiet),
        progress: Progress::new(position.steps, options.steps),
        repeats: RepeatSearch::default(),
        spare_snapshot: None,
        shown_step: None,
        is_in_mid_line: false,
        is_at_whole_step: true,
    };
    run.complete(amend)
}

/// How a run ends whose output has failed. A reader who has left is no failure, and the run then ends with `exit`.
fn output_failed(cause: io::Error, exit: Exit, host: &Host) -> Result<Exit, Fault> {
    let (exit, reason) = match host.must_stop().filter(|_| cause.kind() == io::ErrorKind::TimedOut) {
        None => return output_written(Err(cause)).map(|()| exit),
        Some(Status::Interrupted) => (Exit::Interrupted, "interrupted"),
        Some(_) => (Exit::Limit, "the time limit is reached"),
    };
    let step = show_count(host.steps);
    say(format_args!("stopped at step {step}: {reason}; the output is cut short, since nothing is reading it"));
    Ok(exit)
}

/// What can cut a run short.
enum Break {
    Fault(Fault),
    Output(io::Error),
}

impl From<Fault> for Break {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<io::Error> for Break {
    fn from(cause: io::Error) -> Self {
        Self::Output(cause)
    }
}

struct Run<'a> {
    header: &'a Header,
    options: &'a Options,
    machine: Box<dyn Machine>,
    host: Host,
    /// Where this process took the run up, and how it has ended.
    position: Position,
    started: Instant,
    report: Report,
    progress: Progress,
    repeats: RepeatSearch,
    /// Where the snapshot went when `--save` could not be written.
    spare_snapshot: Option<PathBuf>,
    /// The step whose state was printed last.
    shown_step: Option<u64>,
    /// Whether streamed output has left a line open.
    is_in_mid_line: bool,
    /// A fault may leave the machine in mid-step, and that must not replace a good snapshot.
    is_at_whole_step: bool,
}

impl Run<'_> {
    fn complete(mut self, amend: impl FnOnce(Status, &dyn Machine, u64) -> (Status, String)) -> Result<Exit, Fault> {
        self.report.set_time_left(self.options.timeout.map(|limit| limit.saturating_sub(self.started.elapsed())));
        let stepped = self.step_until_stopped();
        // The result of a run that has timed out is still wanted, however slowly it is read.
        self.report.set_time_left(None);
        self.progress.disable();
        let saved = if self.is_at_whole_step { self.save() } else { Ok(()) };
        let exit = match stepped.and_then(|status| self.conclude(status)) {
            Ok((status, exit)) => {
                let (status, fields) = amend(status, &*self.machine, self.host.steps);
                let summary = || {
                    let proof = self.machine.prove(&self.host);
                    Summary::new(&*self.machine.state(), self.host.steps, proof)
                };
                let finished = self.report.finish(status, &fields, summary);
                finished.map_or_else(|cause| output_failed(cause, exit, &self.host), |()| Ok(exit))
            }
            Err(Break::Output(cause)) => output_failed(cause, Exit::Success, &self.host),
            Err(Break::Fault(fault)) => {
                self.report.abandon();
                Err(fault)
            }
        };
        // The process is about to end, and freeing a large state piece by piece would only delay that.
        std::mem::forget(self.machine);
        saved.and(exit)
    }

    fn step_until_stopped(&mut self) -> Result<Status, Break> {
        let limit = self.options.steps.unwrap_or(u64::MAX);
        let trace_every = self.options.trace_every.filter(|_| !self.options.quiet);
        let mut last_saved = Instant::now();
        if trace_every.is_some() {
            self.show_state()?;
        }
        loop {
            self.pass_on_output()?;
            let reached_limit = (self.host.steps >= limit).then_some(Status::StepLimit);
            if let Some(status) = self.position.ending.or(reached_limit).or_else(|| self.host.must_stop()) {
                return Ok(status);
            }
            let next_trace = trace_every.map(|every| (self.host.steps / every + 1).saturating_mul(every));
            let mut machine = Searching { machine: &mut *self.machine, search: &mut self.repeats };
            let stop = advance_slice(&mut machine, &mut self.host, next_trace.unwrap_or(limit).min(limit));
            self.is_at_whole_step = stop.is_ok();
            self.pass_on_output()?;
            match stop? {
                Some(status) if status.is_final() => self.position.ending = Some(status),
                Some(status) => return Ok(status),
                None => {}
            }
            if next_trace == Some(self.host.steps) {
                self.show_state()?;
            }
            if self.options.save_every.is_some_and(|interval| last_saved.elapsed() >= interval) {
                // A full disk may be mended before the next try, and stopping now would lose the run.
                if let Err(fault) = self.save() {
                    self.host.messages.push(Message::Log(format!("warning: {fault}; the run goes on")));
                }
                last_saved = Instant::now();
            }
            self.progress.update(self.host.steps, self.machine.memory());
        }
    }

    /// Writes what the machine has streamed and said.
    fn pass_on_output(&mut self) -> io::Result<()> {
        for message in self.host.messages.drain(..) {
            let line = match message {
                Message::Strategy(_) if !self.options.verbose => continue,
                Message::Strategy(text) => format!("strategy: {text}"),
                Message::Warning(_) if self.options.no_warnings => continue,
                Message::Warning(text) => format!("warning: {text}"),
                Message::Log(text) => text,
            };
            self.progress.erase();
            say(line);
        }
        if !self.options.quiet && !self.host.output.is_empty() {
            self.yield_terminal();
            self.report.write_all(&self.host.output)?;
            self.is_in_mid_line = !self.host.output.ends_with(b"\n");
            self.report.flush()?;
        }
        self.host.output.clear();
        Ok(())
    }

    fn yield_terminal(&mut self) {
        if !self.options.json && io::stdout().is_terminal() {
            self.progress.disable();
        }
    }

    /// Prints the state, unless this step's has been printed.
    fn show_state(&mut self) -> Result<(), Break> {
        if self.shown_step.replace(self.host.steps) == Some(self.host.steps) {
            return Ok(());
        }
        self.yield_terminal();
        let state = self.machine.state();
        check_inspectable(&*state)?;
        if std::mem::take(&mut self.is_in_mid_line) {
            self.report.write_all(b"\n")?;
        }
        if self.options.inspect || !state.result_shows_state() {
            write_inspection(&*state, self.host.steps, &mut self.report)?;
        } else {
            state.write_result(&mut self.report)?;
        }
        Ok(self.report.flush()?)
    }

    /// Writes the snapshot. If `--save` cannot be written, that is a fault, which says where it has gone instead.
    fn save(&mut self) -> Result<(), Fault> {
        let Some(path) = &self.options.save else { return Ok(()) };
        let position = Position { steps: self.host.steps, ..self.position };
        let fill = |out: &mut dyn Write| snapshot::write(self.header, position, &*self.machine.state(), out);
        let Err(fault) = atomic_file::write(path, fill) else { return Ok(()) };
        let reused = self.spare_snapshot.clone().filter(|spare| atomic_file::write(spare, fill).is_ok());
        let Some(spare) = reused.or_else(|| atomic_file::write_anywhere("snap", fill)) else { return Err(fault) };
        let place = printable(&self.spare_snapshot.insert(spare).to_string_lossy());
        Err(Fault::new(format!("{fault}; the snapshot is in {place} instead")))
    }

    /// Says why the run stopped and prints its result.
    fn conclude(&mut self, status: Status) -> Result<(Status, Exit), Break> {
        let (steps, time) = (self.host.steps - self.position.steps, self.started.elapsed());
        if self.options.verbose {
            say(format_args!("run time: {}, {} steps, {}", show_time(time), show_count(steps), show_rate(steps, time)));
            say(format_args!("counted work: {}", show_count(self.host.work())));
        }
        let (exit, reason) = match status {
            Status::Timeout => (Exit::Limit, Some("the time limit is reached".to_owned())),
            Status::MemoryLimit => {
                let cap = show_size(self.host.max_memory as u128);
                (Exit::Limit, Some(format!("the state would outgrow the memory limit of {cap} (see --max-memory)")))
            }
            Status::Interrupted => (Exit::Interrupted, Some("interrupted".to_owned())),
            Status::StepLimit if self.host.is_unlimited => (Exit::Success, Some("the step counter is full".to_owned())),
            Status::Halted | Status::Escaped | Status::StepLimit | Status::Breakpoint => (Exit::Success, None),
        };
        if let Some(reason) = reason {
            say(format_args!("stopped at step {}: {reason}", show_count(self.host.steps)));
        }
        match self.print_result() {
            // Reaching the limit matters more than this fault, so the exit status is still the limit's.
            Err(Break::Fault(refusal)) if exit != Exit::Success => say(format_args!("warning: {refusal}")),
            printed => printed?,
        }
        Ok((status, exit))
    }

    fn print_result(&mut self) -> Result<(), Break> {
        if self.options.quiet {
            return Ok(());
        }
        if self.options.trace_every.is_some() || self.options.inspect {
            self.show_state()?;
        }
        let state = self.machine.state();
        if self.shown_step.is_none() || !state.result_shows_state() {
            check_printable(&*state)?;
            state.write_result(&mut self.report)?;
        }
        Ok(())
    }
}
