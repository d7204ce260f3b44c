//! The tape machine with every strategy, and the one place where a strategy is chosen.
//!
//! A run starts on the plain machine, and moves up as it proves long enough to pay: from the table loop to state
//! blocks, and then to a packed tape. Between rounds of stepping, the [`Policy`] may start a trial of leaping.
//! Every form of the tape converts through [`Configuration`], so any can follow any other.

use super::leap::{Attempt, NoAttempt, Search};
use super::packed::{Obstacle, PackedRound, PackedTape};
use super::table::MacroTable;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::kernels::Kernels;
use crate::runtime::base::machine::{Advance, Status};
use crate::runtime::base::setup::{Tuning, When};
use crate::runtime::strategy::weights::tape as weights;
use crate::runtime::strategy::{Forecast, LEAP, Policy};
use crate::runtime::tape::configuration::Configuration;
use crate::runtime::tape::finding::Finding;
use crate::runtime::tape::image::{HALTED, Image};
use crate::runtime::tape::kernel::{Kernel, TapeStepper};
use crate::runtime::tape::names::MACRO_MACHINE;
use crate::runtime::tape::plain::PlainMachine;

/// Tables with no more actions than this start on state blocks.
const SMALL_TABLE: usize = 32;

/// A tape is packed only after this many steps, and only if at least as many are left.
const WARM_UP_STEPS: u64 = 1 << 17;

/// The values that a packed block may take, in the order tried.
const BLOCK_VALUES: [usize; 3] = [1 << 16, 1 << 12, 1 << 8];

/// A size of block is dropped once it has cost this much more than the next size, or than plain steps, would have.
const MAX_LOSS: f64 = 10e6;

/// The next smaller blocks are taken to need this many times the lookups, and next to no new entries.
const NARROWER_LOOKUPS: f64 = 1.5;

/// At most this much of what a size of block has saved is set against its later losses.
const MAX_GAIN: f64 = 200e6;

/// A leap that stops paying is expanded only if the tape has at most this many cells, or was nearly as long before.
const MAX_EXPANSION: u128 = 1 << 26;

/// The most that trials may spend on account of steps that are still to come. A machine may halt at any step.
const MOST_AHEAD: Work = 10_000_000;

/// A tape that no block size suits is tried again only after this many steps for each of its cells.
const STEPS_PER_CELL: u128 = 2048;

/// Where the tape is.
enum Form {
    /// In the plain machine.
    Plain,
    Packed(Box<PackedTape>),
    Leaping(Box<Attempt>),
}

/// A tape machine with every strategy.
pub struct AcceleratedMachine {
    plain: PlainMachine,
    form: Form,
    tuning: Tuning,
    policy: Policy,
    search: Search,
    /// The work left to do on the table loop before state blocks are compiled, if they are still to come.
    until_state_blocks: Option<Work>,
    /// All the steps so far, and those of them that were done on a packed tape.
    steps: u64,
    packed_steps: u64,
    /// The sizes of block that have not failed yet.
    block_values: &'static [usize],
    /// The macro machine's table, kept during a leap so that it need not be filled again.
    idle_table: Option<MacroTable>,
    /// The work that this table has taken, less what the next smaller blocks, or plain steps, would have taken.
    table_loss: f64,
    /// The work of a step by lookups, when they were last used.
    lookup_step_work: f64,
    /// How long the tape was when it was last stepped.
    stepped_cells: u128,
    /// Whether the present attempt at leaping goes on only because the tape is too long to expand.
    is_forced: bool,
    /// Why the run never halts, once a leap has found that out.
    finding: Option<Finding>,
}

impl AcceleratedMachine {
    /// A machine that starts from `first`.
    pub fn new(image: Image, kernels: Kernels, first: Configuration<'_>, tuning: Tuning) -> Result<Self, Fault> {
        let waits = tuning.specialise == When::Auto && image.actions > SMALL_TABLE && kernels.compiles_on_demand();
        let kernel = if waits || tuning.specialise == When::Off { Kernel::Table } else { Kernel::Blocks };
        Ok(Self {
            plain: PlainMachine::on_kernel(kernel, image, kernels, first)?,
            form: Form::Plain,
            tuning,
            policy: Policy::new(&tuning, MOST_AHEAD),
            search: Search::default(),
            until_state_blocks: waits.then_some(image.actions as Work * weights::COMPILED_ACTION),
            steps: 0,
            packed_steps: 0,
            block_values: if tuning.specialise == When::Off { &[] } else { &BLOCK_VALUES },
            idle_table: None,
            table_loss: 0.0,
            lookup_step_work: 1.0 / weights::EXPECTED_STEPS_PER_UNIT,
            stepped_cells: 0,
            is_forced: false,
            finding: None,
        })
    }

    /// Does one round of at most `budget` steps.
    pub fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        if self.has_halted() {
            return Ok(Advance::stopped(0, Status::Halted));
        }
        let done = match self.leap(budget, host) {
            Some(steps) => Advance::ran(steps),
            None => self.step(self.policy.steps_until_trial(budget), host)?,
        };
        self.steps += done.steps;
        self.finding = self.finding.or(match &self.form {
            Form::Plain => None,
            Form::Packed(packed) => packed.finding(),
            Form::Leaping(attempt) => attempt.finding,
        });
        Ok(Advance { stop: self.has_halted().then_some(Status::Halted).or(done.stop), ..done })
    }

    /// The tape, the head and the control state.
    pub fn configuration(&self) -> Configuration<'_> {
        match &self.form {
            Form::Plain => self.plain.configuration(),
            Form::Packed(packed) => packed.configuration(),
            Form::Leaping(attempt) => attempt.configuration(),
        }
    }

    /// Why the run never halts, if a leap has found that out, and a way to step it.
    pub fn evidence(&self) -> (Option<Finding>, &TapeStepper) {
        (self.finding, &self.plain.stepper)
    }

    /// The bytes held.
    pub fn memory(&self) -> usize {
        match &self.form {
            Form::Plain => self.plain.memory(),
            Form::Packed(packed) => packed.memory(),
            Form::Leaping(attempt) => attempt.memory() + self.idle_table.as_ref().map_or(0, MacroTable::memory),
        }
    }

    fn has_halted(&self) -> bool {
        match &self.form {
            Form::Plain => self.plain.has_halted(),
            Form::Packed(packed) => packed.state() == HALTED,
            Form::Leaping(attempt) => attempt.has_halted(),
        }
    }

    /// Moves the tape to another form, and frees the old one.
    fn move_to(&mut self, form: Form) {
        if !matches!(form, Form::Plain) {
            self.plain.set(Configuration::default());
        }
        match std::mem::replace(&mut self.form, form) {
            Form::Plain => {}
            Form::Packed(packed) => self.idle_table = Some(packed.table),
            Form::Leaping(attempt) => self.search.score(&attempt),
        }
    }

    fn move_to_plain(&mut self) {
        self.plain.set(self.configuration().into_owned());
        self.move_to(Form::Plain);
        self.idle_table = None;
    }

    /// What a step costs without leaping.
    fn step_work(&self) -> f64 {
        let plain = self.plain.step_work() as f64;
        if self.block_values.is_empty() { plain } else { plain.min(self.lookup_step_work) }
    }

    /// Leaps for a round, or gives `None` if this round should step.
    fn leap(&mut self, budget: u64, host: &mut Host) -> Option<u64> {
        if let Form::Packed(packed) = &mut self.form
            && packed.finding().is_some()
        {
            return self.policy.may_leap(host).then(|| packed.skip_periods(budget)).filter(|&steps| steps > 0);
        }
        let cells_to_convert = if matches!(self.form, Form::Leaping(_)) { 0 } else { self.stepped_cells };
        // About half of those cells are padding, and the others are converted twice.
        let conversion = weights::PACKED_CELL as f64 * cells_to_convert as f64;
        let pays = self.policy.should_leap(Forecast { stepping: budget as f64 * self.step_work(), conversion }, host);
        if !pays && !self.must_leap(host) {
            return None;
        }
        let (before, cache_bytes) = (host.work(), self.tuning.leap_cache_bytes(host.max_memory));
        let steps = match (self.prepare_attempt(cache_bytes, host), &mut self.form) {
            (Ok(()), Form::Leaping(attempt)) => Some(attempt.run(budget, cache_bytes, host)),
            (Err(NoAttempt::RoundIsOver), _) => Some(0),
            _ => None,
        };
        self.policy.record_leaping(host.work() - before, steps.unwrap_or(0) as f64 * self.step_work());
        if steps.is_none() {
            self.policy.refuse("no block size suits the tape", host);
            self.policy.postpone(u64::try_from(self.configuration().length() * STEPS_PER_CELL).unwrap_or(u64::MAX));
        }
        if let Some(work) = self.search.take_failed_pass() {
            // Only stepping finds a long translated cycle, so it gets as much work as the pass had.
            self.policy.yield_to_stepping((work as f64 * weights::EXPECTED_STEPS_PER_UNIT) as u64);
        }
        if !host.has_room(self.memory()) {
            self.idle_table = None;
        }
        steps
    }

    /// Whether the tape is too long to be stepped, so that leaping is the only way on.
    fn must_leap(&mut self, host: &mut Host) -> bool {
        let is_expanded = match &self.form {
            Form::Plain => self.plain.is_expanded(),
            Form::Packed(_) => true,
            Form::Leaping(attempt) if self.is_forced && !attempt.is_over => return self.policy.may_leap(host),
            Form::Leaping(_) => false,
        };
        let limit = MAX_EXPANSION.min(host.max_memory as u128 / 2).max(2 * self.stepped_cells);
        let was_forced = self.is_forced;
        self.is_forced = !is_expanded && self.policy.may_leap(host) && self.configuration().length() > limit;
        if self.is_forced && !was_forced {
            host.explain(LEAP, "used in spite of its budget, since the tape is too long to expand");
        }
        self.is_forced
    }

    /// Begins the next attempt, unless one is under way.
    fn prepare_attempt(&mut self, cache_bytes: usize, host: &mut Host) -> Result<(), NoAttempt> {
        match &self.form {
            Form::Leaping(attempt) if !attempt.is_over => return Ok(()),
            Form::Leaping(attempt) => self.search.score(attempt),
            _ => {}
        }
        let mut search = std::mem::take(&mut self.search);
        let begun = match search.begin(&self.configuration(), &self.plain.stepper, cache_bytes, host) {
            // The last attempt goes on if there is no other way.
            Err(NoAttempt::NoneSuits) if self.configuration().length() > MAX_EXPANSION => Ok(()),
            next => next.map(|attempt| self.move_to(Form::Leaping(Box::new(attempt)))),
        };
        self.search = search;
        begun
    }

    /// Steps for a round.
    fn step(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        if self.until_state_blocks.take_if(|&mut work| work == 0).is_some() {
            let kernels = self.plain.stepper.kernels().clone();
            self.plain.stepper = TapeStepper::new(kernels, self.plain.image.reach, Kernel::Blocks)?;
            host.spend(self.plain.image.actions as Work * weights::COMPILED_ACTION);
            return Ok(Advance::ran(0));
        }
        if let Form::Leaping(attempt) = &self.form {
            // The trial paid in advance to convert a tape of the old length.
            let growth = attempt.configuration().length().saturating_sub(self.stepped_cells).min(MAX_EXPANSION);
            self.policy.record_leaping(growth as Work * weights::PACKED_CELL, 0.0);
            self.stepped_cells += growth;
        }
        let is_long =
            self.steps >= WARM_UP_STEPS && u128::from(budget) >= u128::from(WARM_UP_STEPS) + 4 * self.stepped_cells;
        if is_long || self.tuning.specialise == When::On {
            self.pack(host);
        }
        if let Form::Leaping(_) = self.form {
            self.move_to_plain();
        }
        let before = host.work();
        let done = match self.form {
            Form::Packed(_) => self.step_packed(budget, host),
            _ => self.step_plain(budget, host)?,
        };
        self.policy.record_stepping(done.steps, host.work() - before);
        Ok(done)
    }

    /// Moves to a packed tape, with the widest blocks that have not failed.
    fn pack(&mut self, host: &mut Host) {
        if matches!(self.form, Form::Packed(_)) {
            return;
        }
        while let ([values, narrower @ ..], None) = (self.block_values, &self.idle_table) {
            self.idle_table = MacroTable::new(&self.plain.image, &self.plain.stepper, *values, host);
            if self.idle_table.is_none() {
                self.block_values = narrower;
            }
        }
        let Some(table) = self.idle_table.take() else { return };
        let (from, block) = (self.configuration(), table.geometry().block);
        if from.length() >= host.max_memory as u128 / 2 {
            self.block_values = &[];
            return;
        }
        host.choose(MACRO_MACHINE, format_args!("the run is long, and one lookup can cross {block} cells"));
        let mut packed = PackedTape::new(&from, table, self.plain.image.reach, host);
        if self.policy.may_leap(host) {
            packed.watch_for_cycle(self.packed_steps);
        }
        self.move_to(Form::Packed(Box::new(packed)));
    }

    fn step_plain(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        let done = self.plain.advance(budget, host)?;
        self.until_state_blocks =
            self.until_state_blocks.map(|work| work.saturating_sub(done.steps * self.plain.step_work()));
        self.stepped_cells = self.plain.memory() as u128;
        Ok(done)
    }

    fn step_packed(&mut self, budget: u64, host: &mut Host) -> Advance {
        let Form::Packed(packed) = &mut self.form else { unreachable!("the caller has matched the form") };
        let mut tally = PackedRound::default();
        let obstacle = packed.run(budget, &mut tally, host).err();
        let PackedRound { steps, lookup_steps, lookup_work, fill_work } = tally;
        (self.stepped_cells, self.packed_steps) = (packed.cells() as u128, self.packed_steps + steps);
        if lookup_steps > steps / 2 {
            self.lookup_step_work = lookup_work as f64 / lookup_steps as f64;
        }
        if self.tuning.specialise == When::Auto && packed.finding().is_none() {
            let plain = (steps * self.plain.step_work()) as f64;
            let next_choice =
                if self.block_values.len() > 1 { plain.min(NARROWER_LOOKUPS * lookup_work as f64) } else { plain };
            self.table_loss = (self.table_loss + (fill_work + lookup_work) as f64 - next_choice).max(-MAX_GAIN);
        }
        if obstacle == Some(Obstacle::NoMemory) && steps == 0 {
            return Advance::stopped(0, Status::MemoryLimit);
        }
        if (obstacle == Some(Obstacle::TableFull) || self.table_loss > MAX_LOSS) && !self.has_halted() {
            host.after(steps, |host| host.explain(MACRO_MACHINE, "dropped, since blocks this wide seldom recur"));
            (self.block_values, self.table_loss) = (&self.block_values[1..], 0.0);
            self.move_to_plain();
        }
        Advance::ran(steps)
    }
}
