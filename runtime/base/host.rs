//! What a running machine may ask of the run loop, and tell it.

use std::fmt::Display;
use std::time::Duration;

use super::fault::Fault;
use super::os::signals;
use super::os::system::clock::Instant;
use super::quantity::show_count;
use super::status::{Advance, Status};

/// The unit in which engines count what they do. It is about a nanosecond, but no clock is read to find it.
pub type Work = u64;

/// The work in one call of `advance`, which is a *round*. Engines choose their strategy between rounds.
pub const ROUND: Work = 1 << 20;

/// How long the run loop goes on with rounds before it looks at limits, signals and progress.
pub const TIME_SLICE: Duration = Duration::from_millis(25);

/// The work between two readings of the clock, within a step that may take very long.
const WORK_PER_READING: Work = 1 << 16;

/// Something for standard error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    /// A strategy that was chosen and why, shown by `--verbose`.
    Strategy(String),
    /// A warning, without its `warning:` prefix.
    Warning(String),
    /// The program's own debugging output, shown as it is.
    Log(String),
}

/// The run loop's side of [`super::machine::Machine::advance`].
pub struct Host {
    /// Steps done before the present call, counted from the true start.
    pub steps: u64,
    /// The most bytes that the machine may hold.
    pub max_memory: usize,
    /// See [`TIME_SLICE`]. It changes no choice.
    pub time_slice: Duration,
    /// Whether the run has no `--steps`, so that only a halt or the user ends it.
    pub is_unlimited: bool,
    /// Whether streamed output is thrown away, so that a leap need not make it.
    pub ignores_output: bool,
    /// Streamed output that the run loop has not yet written.
    pub output: Vec<u8>,
    /// Messages that the run loop has not yet shown.
    pub messages: Vec<Message>,
    strategies: Vec<&'static str>,
    never_halts: bool,
    /// `--timeout`, and when it runs out.
    time_limit: Option<(Duration, Instant)>,
    work: Work,
    /// The work left in the present round.
    round: Work,
}

impl Host {
    /// A host at step `steps`, with a memory cap and no other limit.
    pub fn new(steps: u64, max_memory: usize) -> Self {
        Self {
            steps,
            max_memory,
            time_slice: TIME_SLICE,
            is_unlimited: false,
            ignores_output: false,
            output: Vec::new(),
            messages: Vec::new(),
            strategies: Vec::new(),
            never_halts: false,
            time_limit: None,
            work: 0,
            round: ROUND,
        }
    }

    /// Lets the run go on until `limit` after `start`.
    pub fn set_time_limit(&mut self, limit: Option<Duration>, start: Instant) {
        self.time_limit = limit.map(|limit| (limit, start + limit));
    }

    /// How long the whole run may take.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit.map(|(limit, _)| limit)
    }

    /// Prepares for one call of `advance`.
    pub fn begin_round(&mut self) {
        self.round = ROUND;
    }

    /// Ends the present round after `work` more at the latest.
    pub fn shorten_round(&mut self, work: Work) {
        self.round = self.round.min(work);
    }

    /// Counts `work`. Returns whether the round is over, so that `advance` should return at its next whole step.
    #[inline]
    pub fn spend(&mut self, work: Work) -> bool {
        self.work = self.work.saturating_add(work);
        self.round = self.round.saturating_sub(work);
        self.round == 0
    }

    /// All the work that has been counted.
    pub fn work(&self) -> Work {
        self.work
    }

    /// Why the run must stop, if it must. It reads the clock.
    pub fn must_stop(&self) -> Option<Status> {
        if signals::interrupted() {
            return Some(Status::Interrupted);
        }
        self.time_limit.filter(|&(_, deadline)| Instant::now() >= deadline).map(|_| Status::Timeout)
    }

    /// Counts `work` within a step that may take very long, and now and then asks [`Host::must_stop`].
    pub fn spend_and_poll(&mut self, work: Work) -> Option<Status> {
        let before = self.work;
        self.spend(work);
        (self.work / WORK_PER_READING != before / WORK_PER_READING).then(|| self.must_stop()).flatten()
    }

    /// Calls `act` as if the present round's first `steps` were counted, so that messages name the right step.
    pub fn after<T>(&mut self, steps: u64, act: impl FnOnce(&mut Self) -> T) -> T {
        self.steps += steps;
        let result = act(self);
        self.steps -= steps;
        result
    }

    /// Whether the machine may hold `bytes` in all. It asks before a large allocation, and stops with
    /// [`Status::MemoryLimit`] if refused.
    pub fn has_room(&self, bytes: usize) -> bool {
        bytes <= self.max_memory
    }

    /// Streams output ahead of the result.
    pub fn emit(&mut self, bytes: &[u8]) {
        self.output.extend_from_slice(bytes);
    }

    /// Warns the user.
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.messages.push(Message::Warning(warning.into()));
    }

    /// Records that `strategy` is in use, and the first time says `why`.
    pub fn choose(&mut self, strategy: &'static str, why: impl Display) {
        if !self.has_chosen(strategy) {
            self.explain(strategy, why);
        }
    }

    /// Says something about `strategy`, every time. It must not depend on the clock.
    pub fn explain(&mut self, strategy: &'static str, what: impl Display) {
        if !self.has_chosen(strategy) {
            self.strategies.push(strategy);
        }
        let (step, work) = (show_count(self.steps), show_count(self.work));
        self.messages.push(Message::Strategy(format!("step {step}, work {work}: {strategy}: {what}")));
    }

    /// Whether a message has named `strategy`. Tests use it to see that a fast path was taken.
    pub fn has_chosen(&self, strategy: &str) -> bool {
        self.strategies.contains(&strategy)
    }

    /// Records that the program can never halt, and tells a user who set no limit.
    pub fn report_never_halts(&mut self) {
        if !self.never_halts && self.is_unlimited && self.time_limit.is_none() {
            self.warn("this program never halts: it runs until Ctrl-C (--steps N sets a limit)");
        }
        self.never_halts = true;
    }

    /// Records that the state comes back every `period` steps, and tells a user who gave no `--steps`.
    pub fn report_cycle(&mut self, period: u64) {
        if self.may_be_endless() {
            let period = show_count(period);
            self.warn(format!(
                "this program never halts: its state repeats with period {period} (--steps N sets a limit)"
            ));
        }
        self.never_halts = true;
    }

    /// Whether the run has no `--steps`, and it is not known whether it will halt.
    pub fn may_be_endless(&self) -> bool {
        self.is_unlimited && !self.never_halts
    }

    /// Whether nothing but the user will end the run. There is then no step to skip ahead to, so every step
    /// is taken.
    pub fn is_endless(&self) -> bool {
        self.never_halts && self.is_unlimited
    }

    /// `advance` for a machine that does one step at a time, each of which counts as `work`.
    ///
    /// `step` returns what that one attempt did, and finds its number in [`Host::steps`].
    pub fn step_by_step(
        &mut self,
        budget: u64,
        work: Work,
        mut step: impl FnMut(&mut Self) -> Result<Advance, Fault>,
    ) -> Result<Advance, Fault> {
        let start = self.steps;
        let stop = loop {
            let done = step(self)?;
            self.steps += done.steps;
            if done.stop.is_some() || self.steps - start == budget || self.spend(work) {
                break done.stop;
            }
        };
        Ok(Advance { steps: std::mem::replace(&mut self.steps, start) - start, stop })
    }
}
