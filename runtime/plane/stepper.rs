//! Taking every step, and the one place where a tier is chosen for that.
//!
//! A plane starts on the scalar tier. Once its table has stayed the same for as much work as a circuit takes to
//! compile, an optimised tier is tried. It comes back from that if a guarded cell is about to change.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::block::{ROWS, WORD};
use super::bounds::{Area, Bounds};
use super::cells::Cells;
use super::contents::Contents;
use super::scalar::Scalar;
use super::threads::Threads;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::machine::{Advance, Status};
use crate::runtime::base::setup::{Setup, Tuning, When};
use crate::runtime::hashlife::too_large_to_expand;
use crate::runtime::strategy::weights::plane::{
    COMPILED_CIRCUIT, CONVERTED_BYTE, LINKED_CIRCUIT, SCALAR_BLOCK, SLICED_BLOCK,
};

/// A plane of this many blocks skips the warm-up, if it has this many steps of a block to do.
const MANY_BLOCKS: usize = 64;
const MANY_BLOCK_STEPS: u64 = 1024;

const OUT_OF_ROOM: Advance = Advance { steps: 0, stop: Some(Status::MemoryLimit) };

/// What rewrites a plane's cells.
pub trait Rules {
    /// Looks at the first state, before the first step. Returns whether `most_bytes` were enough for that.
    fn start(&mut self, _first: &Contents<'_>, _most_bytes: usize) -> bool {
        true
    }

    /// Does the step that follows [`Host::steps`], unless it would change nothing.
    fn step(&mut self, scalar: &mut Scalar, threads: &mut Threads, host: &mut Host) -> Result<Stepped, Fault>;

    /// About how many bytes they hold.
    fn memory(&self) -> usize {
        0
    }
}

/// What a step changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stepped {
    /// Nothing, and neither will any later step.
    Still,
    /// Cells.
    Cells,
    /// Cells, and the table too.
    Table,
}

/// What the engine knows of a program besides its rules.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Bytes in a cell of the scalar tier.
    pub cell_bytes: usize,
    /// Where the plane ends.
    pub bounds: Bounds,
    /// Whether a step that would change nothing ends the run. That step is not counted.
    pub halts_if_still: bool,
    /// Whether a first request for a kernel costs compile time.
    pub compiles_on_demand: bool,
}

/// Why an optimised tier cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TierStop {
    /// The next step changes nothing.
    Halted,
    /// Within a few steps a guarded cell changes.
    Guarded,
    /// The tiles have outgrown the memory limit.
    Full,
}

/// A plane in a tier that is faster than the scalar one.
pub trait Optimised {
    /// Does up to `budget` steps within the round, in at most `most_bytes`. Returns how many.
    fn run(
        &mut self,
        budget: u64,
        most_bytes: usize,
        threads: &mut Threads,
        host: &mut Host,
    ) -> (u64, Option<TierStop>);

    /// The present state.
    fn cells(&self) -> Cells;

    /// About how many bytes it holds.
    fn memory(&self) -> usize;
}

/// An optimised tier, or the reason why there is none.
pub type Attempt = Result<Box<dyn Optimised>, &'static str>;

/// Loads some cells into an optimised tier, with all outside an area frozen.
pub type Optimiser = Rc<dyn Fn(Arc<Cells>, Area, &mut Host) -> Result<Attempt, Fault>>;

/// Where the cells are.
enum Tier {
    /// They are yet to be loaded.
    None(Arc<Cells>),
    Scalar(Box<Scalar>),
    Optimised(Box<dyn Optimised>),
}

/// A plane that takes every step.
pub struct PlaneStepper {
    rules: Rc<RefCell<dyn Rules>>,
    settings: Settings,
    tuning: Tuning,
    optimiser: Option<Optimiser>,
    threads: Threads,
    tier: Tier,
    has_started: bool,
    /// On a torus, the steps for which its copied margin still holds.
    margin: u64,
    /// The scalar work since the table last changed or the optimiser was last tried, and how much must go by.
    warmth: Work,
    threshold: Work,
    /// Why the optimiser last declined, if it did.
    refusal: Option<&'static str>,
    /// The work for each step of the last round.
    step_work: Option<f64>,
}

impl PlaneStepper {
    /// A plane that starts from `first`, and stays on the scalar tier.
    #[cfg_attr(accel, allow(dead_code))]
    pub fn new<R: Rules + 'static>(
        rules: Rc<RefCell<R>>,
        settings: Settings,
        first: Contents<'static>,
        setup: &Setup,
    ) -> Result<Self, Fault> {
        let cells = first.expand(setup.room_to_load()).ok_or_else(too_large_to_expand)?;
        Ok(Self { has_started: false, ..Self::with_optimiser(rules, settings, cells, setup.tuning, None) })
    }

    /// A plane whose `rules` have been started. It does no work until it is asked for a step.
    pub fn with_optimiser(
        rules: Rc<RefCell<dyn Rules>>,
        settings: Settings,
        cells: Arc<Cells>,
        tuning: Tuning,
        optimiser: Option<Optimiser>,
    ) -> Self {
        Self {
            rules,
            settings,
            tuning,
            optimiser: optimiser.filter(|_| tuning.specialise != When::Off),
            threads: Threads::new(tuning),
            tier: Tier::None(cells),
            has_started: true,
            margin: 0,
            warmth: 0,
            threshold: least_threshold(settings),
            refusal: None,
            step_work: None,
        }
    }

    /// The present state.
    pub fn cells(&self) -> Arc<Cells> {
        let (cells, bounds) = (self.loaded_cells(), self.settings.bounds);
        if bounds.shortest_period().is_some() { Arc::new(bounds.crop(&cells)) } else { cells }
    }

    /// The present state.
    #[cfg_attr(accel, allow(dead_code))]
    pub fn contents(&self) -> Contents<'_> {
        Contents::Blocks(self.cells())
    }

    fn loaded_cells(&self) -> Arc<Cells> {
        match &self.tier {
            Tier::None(cells) => cells.clone(),
            Tier::Scalar(scalar) => Arc::new(scalar.cells()),
            Tier::Optimised(tier) => Arc::new(tier.cells()),
        }
    }

    /// About how many bytes it holds.
    pub fn memory(&self) -> usize {
        let cells = match &self.tier {
            Tier::None(cells) => cells.memory(),
            Tier::Scalar(scalar) => scalar.memory(),
            Tier::Optimised(tier) => tier.memory(),
        };
        cells + self.rules.borrow().memory()
    }

    /// About how many blocks the state would fill.
    pub fn blocks(&self) -> usize {
        match &self.tier {
            Tier::None(cells) => cells.keys().len(),
            Tier::Scalar(scalar) => scalar.memory() / (2 * self.settings.cell_bytes * WORD * ROWS),
            Tier::Optimised(tier) => tier.memory() / (WORD * ROWS / 2),
        }
    }

    /// The work that each later step is likely to take, on the best tier that may still be reached.
    pub fn step_work(&self) -> f64 {
        let may_be_sliced = self.optimiser.is_some() && self.refusal.is_none();
        let guess = (self.blocks().max(1) as Work * block_work(may_be_sliced)) as f64;
        let may_improve = may_be_sliced && matches!(self.tier, Tier::Scalar(_));
        self.step_work.map_or(guess, |work| if may_improve { work.min(guess) } else { work })
    }

    /// Does one round, of at most `budget` steps.
    pub fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        let is_wrapped = self.settings.bounds.shortest_period().is_some();
        if matches!(self.tier, Tier::None(_)) || (is_wrapped && self.margin == 0) {
            return self.reload(budget, host);
        }
        let (allowed, before) = (if is_wrapped { budget.min(self.margin) } else { budget }, host.work());
        let most_bytes = host.max_memory.saturating_sub(self.rules.borrow().memory());
        let (steps, stop) = match &mut self.tier {
            Tier::Optimised(tier) => tier.run(allowed, most_bytes, &mut self.threads, host),
            _ => self.run_scalar(allowed, host)?,
        };
        self.margin = self.margin.saturating_sub(steps);
        if steps > 0 {
            self.step_work = Some((host.work() - before) as f64 / steps as f64);
        }
        host.after(steps, |host| match stop {
            Some(TierStop::Halted) => Ok(Advance::stopped(steps, Status::Halted)),
            Some(TierStop::Full) => Ok(Advance::stopped(steps, Status::MemoryLimit)),
            Some(TierStop::Guarded) => {
                host.explain("bit-sliced", "left, since a guarded cell is about to change");
                let cells = self.loaded_cells();
                self.back_off(&cells);
                Ok(Advance { steps, ..self.load_scalar(&cells, 0, host) })
            }
            None if self.is_worth_optimising(budget - steps) => {
                // A torus needs a wider margin on the new tier, and gets one when it is next loaded.
                if is_wrapped {
                    self.margin = 0;
                } else {
                    self.optimise(self.loaded_cells(), 0, host)?;
                }
                Ok(Advance::ran(steps))
            }
            None => Ok(Advance::ran(steps)),
        })
    }

    fn run_scalar(&mut self, budget: u64, host: &mut Host) -> Result<(u64, Option<TierStop>), Fault> {
        let Tier::Scalar(scalar) = &mut self.tier else { unreachable!("the caller has matched the tier") };
        let mut rules = self.rules.borrow_mut();
        for done in 0..budget {
            if !host.has_room(scalar.memory() + rules.memory()) {
                return Ok((done, Some(TierStop::Full)));
            }
            let before = host.work();
            match host.after(done, |host| rules.step(scalar, &mut self.threads, host))? {
                Stepped::Still if self.settings.halts_if_still => return Ok((done, Some(TierStop::Halted))),
                Stepped::Still if !host.is_unlimited => return Ok((budget, None)),
                Stepped::Still | Stepped::Cells => self.warmth += host.work() - before,
                Stepped::Table => self.warmth = 0,
            }
            let is_forced = self.tuning.specialise == When::On && self.optimiser.is_some();
            if host.spend(0) || is_forced {
                return Ok((done + 1, None));
            }
        }
        Ok((budget, None))
    }

    /// Whether the scalar work has reached the threshold, and the `steps` that are left would take as much again.
    fn is_worth_optimising(&self, steps: u64) -> bool {
        let is_ahead = steps as f64 * self.step_work.unwrap_or(0.0) >= self.threshold as f64;
        let is_due = self.tuning.specialise == When::On || (self.warmth >= self.threshold && is_ahead);
        matches!(self.tier, Tier::Scalar(_)) && self.optimiser.is_some() && is_due
    }

    /// Loads the first tier, or renews the margin of a torus.
    fn reload(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        let cells = self.loaded_cells();
        if !self.has_started && !self.rules.borrow_mut().start(&Contents::Blocks(cells.clone()), host.max_memory) {
            return Ok(OUT_OF_ROOM);
        }
        self.has_started = true;
        let is_optimised = match self.tier {
            Tier::None(_) => {
                let blocks = cells.keys().len();
                let is_large = blocks >= MANY_BLOCKS && budget.saturating_mul(blocks as u64) >= MANY_BLOCK_STEPS;
                is_large || self.tuning.specialise == When::On
            }
            Tier::Scalar(_) => self.is_worth_optimising(budget),
            Tier::Optimised(_) => true,
        };
        // A wide margin is more cells to step, and a narrow one is more reloads. These widths balance the two.
        let bounds = self.settings.bounds;
        let unwrapped = |ratio: i64, least: i64| match bounds.shortest_period() {
            Some(period) => {
                let margin = ((ratio * period).isqrt().max(least) + 5) / 6 * 6;
                (Arc::new(bounds.unwrap(&cells, margin)), margin)
            }
            None => (cells.clone(), 0),
        };
        if is_optimised && self.optimiser.is_some() {
            let (cells, margin) = unwrapped(12, 30);
            if self.optimise(cells, margin, host)? {
                return Ok(Advance::ran(0));
            }
        }
        let (cells, margin) = unwrapped(1, 6);
        Ok(self.load_scalar(&cells, margin, host))
    }

    /// Moves to the optimised tier, if that can run `cells`. Returns whether it did.
    fn optimise(&mut self, cells: Arc<Cells>, margin: i64, host: &mut Host) -> Result<bool, Fault> {
        let Some(optimiser) = self.optimiser.clone() else { return Ok(false) };
        host.spend(cells.memory() as Work * CONVERTED_BYTE);
        self.back_off(&cells);
        match optimiser(cells, self.settings.bounds.area(margin), host)? {
            Ok(tier) => (self.tier, self.margin, self.refusal) = (Tier::Optimised(tier), margin as u64, None),
            Err(refusal) if self.refusal.replace(refusal) == Some(refusal) => {}
            Err(refusal) => host.explain("scalar", format_args!("no circuit is used, since {refusal}")),
        }
        Ok(self.refusal.is_none())
    }

    fn load_scalar(&mut self, cells: &Cells, margin: i64, host: &mut Host) -> Advance {
        let most_bytes = host.max_memory.saturating_sub(self.rules.borrow().memory());
        let Settings { cell_bytes, bounds, .. } = self.settings;
        let Some(scalar) = Scalar::new(cells, cell_bytes, bounds.area(margin), most_bytes) else { return OUT_OF_ROOM };
        host.choose("scalar", "each cell near a change is looked up, which holds for any table");
        host.spend(cells.memory() as Work * CONVERTED_BYTE);
        (self.tier, self.margin) = (Tier::Scalar(Box::new(scalar)), margin as u64);
        Advance::ran(0)
    }

    /// Doubles the threshold, within bounds that keep moving `cells` between tiers a small share of the run.
    fn back_off(&mut self, cells: &Cells) {
        let cost = cells.memory() as Work * CONVERTED_BYTE;
        self.threshold = (2 * self.threshold).clamp(2 * cost, 32 * cost).max(least_threshold(self.settings));
        self.warmth = 0;
    }
}

/// The work of a step for each block of a pattern, before anything is known of how busy it is.
pub fn block_work(is_sliced: bool) -> Work {
    if is_sliced { SLICED_BLOCK } else { SCALAR_BLOCK }
}

fn least_threshold(settings: Settings) -> Work {
    if settings.compiles_on_demand { COMPILED_CIRCUIT } else { LINKED_CIRCUIT }
}
