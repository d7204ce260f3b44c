//! The choices between rounds: which tier of code to run, and whether to step, search for a repetition, or leap by one.

use super::cycle::{Cycle, CycleSearch, Repetition, SearchRound};
use super::highway::Highway;
use super::stepper::FastStepper;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::kernels::Kernels;
use crate::runtime::base::machine::Advance;
use crate::runtime::base::setup::{Tuning, When};
use crate::runtime::strategy::weights::walker::{OPTIMISED_COMPILE, STEP};
use crate::runtime::strategy::{Forecast, Policy};
use crate::runtime::walker::image::Image;
use crate::runtime::walker::kernels::WalkerKernels;
use crate::runtime::walker::state::WalkerState;
use crate::runtime::walker::stepper::{PlainWalker, run_round};
use crate::runtime::walker::tile::Symbol;

/// The work that the baseline tier does before the optimised kernel is compiled.
const WARM_UP: Work = OPTIMISED_COMPILE / 4;

/// The most work that searches may waste on the strength of a forecast. A run may halt long before its step limit.
const MOST_AHEAD: Work = 5_000_000;

/// A walker with tiered compilation, a better use of its buffer, and leaping round cycles and along highways.
pub struct AcceleratedWalker {
    stepper: FastStepper,
    /// The work left until the optimised kernel is compiled, if that is yet to happen.
    warm_up: Option<Work>,
    policy: Policy,
    search: Option<CycleSearch>,
    found: Option<Repetition>,
    /// What a step took in the last round that did any, for the forecast.
    work_per_step: f64,
}

impl AcceleratedWalker {
    /// Starts from `state`.
    pub fn new(image: Image, kernels: Kernels, state: WalkerState, tuning: &Tuning) -> Result<Self, Fault> {
        let prefers_baseline = kernels.compiles_on_demand() && tuning.specialise != When::On;
        let kernels = WalkerKernels::new(kernels, &image, prefers_baseline)?;
        Ok(Self {
            warm_up: (kernels.is_baseline && tuning.specialise == When::Auto).then_some(WARM_UP),
            stepper: FastStepper::new(PlainWalker::with_kernels(kernels, image, state)),
            policy: Policy::new(tuning, MOST_AHEAD),
            search: None,
            found: None,
            work_per_step: STEP as f64,
        })
    }

    /// Does one round, of at most `budget` steps.
    pub fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        self.stepper.plain.printed.clear();
        if self.warm_up.take_if(|work| *work == 0).is_some() {
            host.choose("optimised tier", "the run is long enough to pay for compiling better code");
            self.stepper.plain.kernels.optimise()?;
            host.spend(OPTIMISED_COMPILE);
            return Ok(Advance::ran(0));
        }
        host.shorten_round(self.warm_up.unwrap_or(Work::MAX));
        let before = host.work();
        let done = match &mut self.found {
            &mut Some(Repetition::Cycle(cycle)) => self.leap_or_step(cycle, budget, host),
            Some(Repetition::Highway(highway)) => follow_highway(highway, &mut self.stepper, budget, host)?,
            None => self.search_or_step(budget, host),
        };
        self.warm_up = self.warm_up.map(|work| work.saturating_sub(host.work() - before));
        Ok(done)
    }

    /// The present state.
    pub fn state(&self) -> &WalkerState {
        self.stepper.plain.state()
    }

    /// The symbols that the last round printed.
    pub fn printed(&self) -> &[Symbol] {
        self.stepper.plain.printed()
    }

    /// Roughly how many bytes it holds.
    pub fn memory(&self) -> usize {
        self.stepper.plain.memory() + self.search.as_ref().map_or(0, CycleSearch::memory)
    }

    fn step(&mut self, budget: u64, host: &mut Host) -> Advance {
        run_round(budget, host, |budget, host| self.stepper.batch(budget, host))
    }

    fn leap_or_step(&mut self, Cycle { period, prints }: Cycle, budget: u64, host: &mut Host) -> Advance {
        if prints && !host.ignores_output || budget < period || host.is_endless() {
            return self.step(budget, host);
        }
        host.choose("skip cycles", format_args!("the run repeats every {period} steps, with no output to write"));
        Advance::ran(budget - budget % period)
    }

    fn search_or_step(&mut self, budget: u64, host: &mut Host) -> Advance {
        let checkpoint = if self.search.is_some() { 0 } else { CycleSearch::checkpoint_work(self.state()) };
        let forecast = Forecast { stepping: self.work_per_step * budget as f64, conversion: checkpoint as f64 };
        let mut is_searching = self.policy.should_leap(forecast, host);
        // Two checkpoints exist while one replaces the other.
        if is_searching && !host.has_room(3 * self.stepper.plain.memory()) {
            self.policy.refuse("a copy of the plane would outgrow the memory limit", host);
            is_searching = false;
        }
        if is_searching {
            host.spend(checkpoint);
            return self.search(budget, host);
        }
        self.search = None;
        let before = host.work();
        let done = self.step(self.policy.steps_until_trial(budget), host);
        self.record_stepping(done.steps, host.work() - before);
        done
    }

    fn search(&mut self, budget: u64, host: &mut Host) -> Advance {
        let (search, before) = (self.search.take(), host.work());
        let mut search = search.unwrap_or_else(|| CycleSearch::new(self.state()));
        let SearchRound { done, overhead, found } = search.advance(&mut self.stepper, budget, host);
        // A search takes every step, so only its overhead is lost.
        self.record_stepping(done.steps, (host.work() - before).saturating_sub(overhead));
        self.policy.record_leaping(overhead, 0.0);
        // The checkpoint must never be what stops a run at the memory limit.
        self.search = (found.is_none() && host.has_room(self.memory() + search.memory())).then_some(search);
        match found {
            Some(Repetition::Cycle(cycle)) => host.report_cycle(cycle.period),
            Some(Repetition::Highway(_)) => host.report_never_halts(),
            None => {}
        }
        self.found = found;
        done
    }

    fn record_stepping(&mut self, steps: u64, work: Work) {
        self.policy.record_stepping(steps, work);
        if steps > 0 {
            self.work_per_step = work as f64 / steps as f64;
        }
    }
}

/// Skips the periods that fit in `budget`, or steps for a round if they are too few to pay.
fn follow_highway(
    highway: &mut Highway,
    stepper: &mut FastStepper,
    budget: u64,
    host: &mut Host,
) -> Result<Advance, Fault> {
    let (period, work) = (highway.period, highway.skipping_work());
    let steps = budget - budget % period;
    if steps <= work / STEP || host.is_endless() {
        let done = run_round(budget, host, |budget, host| stepper.batch(budget, host));
        highway.age += done.steps;
        return Ok(done);
    }
    host.choose("skip highway", format_args!("every {period} steps repeat, moved by {}", highway.lines.shift));
    host.spend(work);
    highway.skip(steps / period, &mut stepper.plain.state)?;
    Ok(Advance::ran(steps))
}
