//! Stepping in epochs of many ticks.
//!
//! An epoch works on a copy of the row. If the program halts in it, it is thrown away and tried again at half the
//! length. So no fast kernel has to stop at an exact tick.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::pipeline::{Halted, Pipeline};
use super::tiers::{Tier, Tiers};
use super::workload::Workload;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::kernels::Kernels;
use crate::runtime::base::machine::{Advance, Status};
use crate::runtime::base::random;
use crate::runtime::base::setup::{Tuning, When};
use crate::runtime::hashlife::Stepping;
use crate::runtime::line::epoch::Epoch;
use crate::runtime::line::flat::FlatRow;
use crate::runtime::line::image::{Image, TickShape};

/// The kernels and the threads that do epochs.
pub struct EpochRunner {
    /// The outline of a tick.
    pub shape: TickShape,
    /// The kernels.
    pub tiers: Tiers,
    /// How many more cells the row came to store, in each tick of the last epoch or leap.
    pub widening: f64,
    pipeline: Pipeline,
    tuning: Tuning,
    /// The most threads to use.
    cores: OnceCell<usize>,
}

impl EpochRunner {
    /// A runner that has only its first kernel, and no threads yet.
    pub fn new(image: Image, kernels: Kernels, tuning: Tuning) -> Result<Self, Fault> {
        let (shape, tiers) = (image.shape, Tiers::new(image, kernels, tuning)?);
        Ok(Self { shape, tiers, widening: 0.0, pipeline: Pipeline::default(), tuning, cores: OnceCell::new() })
    }

    /// The least work that `steps` would take on a row that stores `cells`, if it goes on widening as it has.
    pub fn forecast(&self, cells: f64, steps: u64) -> f64 {
        let mean_cells = self.shape.ring.map_or(cells + self.widening * steps as f64 / 2.0, |length| length as f64);
        steps as f64 * self.least_work_per_tick(mean_cells)
    }

    /// The work of one tick on a row of `cells`, with the fastest kernel that the program may get.
    pub fn least_work_per_tick(&self, cells: f64) -> f64 {
        let workload = Workload::new(cells, self.shape.growth(), self.tiers.top_speed());
        let threads = self.threads(workload, usize::MAX);
        let ticks = workload.best_ticks(threads).max(1);
        workload.epoch_work(ticks, threads) / ticks as f64
    }

    /// The threads worth using for an epoch of at most `most_ticks`.
    fn threads(&self, workload: Workload, most_ticks: usize) -> usize {
        let forced = self.tuning.threads.filter(|_| self.tuning.specialise == When::On);
        match forced.unwrap_or_else(|| workload.useful_threads(workload.best_ticks(2).clamp(1, most_ticks))) {
            0 | 1 => 1,
            wanted => wanted.min(*self.cores.get_or_init(|| self.tuning.thread_count())),
        }
    }
}

/// A row that is stepped in epochs.
pub struct SteppedRow {
    /// The cells.
    pub row: FlatRow,
    runner: Rc<RefCell<EpochRunner>>,
    /// Where an epoch puts its result. It is kept, since fresh pages cost more than some epochs do.
    spare: Vec<u8>,
    /// Whether the row is known to hold only symbols that specialised kernels read. It then always will.
    is_ordinary: bool,
    /// A number of ticks within which the program may halt.
    halts_within: Option<usize>,
}

impl SteppedRow {
    /// Starts from `row`.
    pub fn new(row: FlatRow, runner: Rc<RefCell<EpochRunner>>) -> Self {
        let halts_within = runner.borrow().shape.has_halt(&row.bytes).then_some(1);
        Self { row, runner, spare: Vec::new(), is_ordinary: false, halts_within }
    }

    /// The least work that `steps` more would take.
    pub fn forecast(&self, steps: u64) -> f64 {
        self.runner.borrow().forecast(self.row.stored() as f64, steps)
    }

    /// The next `ticks`, as `tier` does them.
    fn epoch(&self, shape: TickShape, tier: &Tier, ticks: usize) -> Epoch {
        match shape.ring {
            Some(length) if tier.can_wrap(shape, length) => Epoch::wrapping(length, shape, ticks),
            _ => Epoch::new(&self.row, shape, ticks),
        }
    }

    fn workload(&self, shape: TickShape, tier: &Tier) -> Workload {
        let [short, longer] = [1, 2].map(|ticks| self.epoch(shape, tier, ticks));
        let cells = short.cells + shape.reach;
        let is_near_end = shape.is_clipped() && self.row.frame.length - self.row.span().end <= cells as u128;
        // Cells that are appended cost nothing until they exist. Other added cells cost from the first tick on.
        let spread = if is_near_end { shape.growth() } else { 2 * (longer.cells - short.cells) };
        Workload::new(cells as f64, spread, tier.speed)
    }

    /// Tries an epoch of up to `most_ticks`, and returns how many were done.
    fn try_epoch(&mut self, runner: &mut EpochRunner, mut most_ticks: usize, host: &mut Host) -> usize {
        let shape = runner.shape;
        if runner.tiers.specialised.is_some() && !self.is_ordinary {
            self.is_ordinary = u32::from(self.row.bytes.iter().copied().fold(0, u8::max)) < shape.ordinary_symbols();
        }
        let fits = |tier, ticks| self.epoch(shape, tier, ticks).fits(&self.row, host);
        let mut tier = &runner.tiers.baseline;
        if let Some(specialised) = runner.tiers.specialised.as_ref().filter(|_| self.is_ordinary) {
            // Ticks that fill no pass go first, while the row is at its shortest.
            match most_ticks % specialised.ticks_per_pass() {
                0 if fits(specialised, specialised.ticks_per_pass()) => tier = specialised,
                odd => most_ticks = odd.max(1),
            }
        }
        let (workload, pass) = (self.workload(shape, tier), tier.ticks_per_pass());
        let threads = runner.pipeline.use_threads(runner.threads(workload, most_ticks));
        let mut ticks = workload.best_ticks(threads);
        if shape.ring.is_some() {
            // The search for a cycle needs epochs of irregular lengths.
            ticks -= random::bits(host.steps, &[]) as usize % (ticks / 2 + 1);
        }
        ticks = ticks.clamp(1, most_ticks).next_multiple_of(pass);
        while ticks > pass && !fits(tier, ticks) {
            ticks = ticks / pass / 2 * pass;
        }
        tier.announce(host);
        if threads > 1 {
            host.choose("threads", "the row is long enough to cut into strips");
        }
        host.spend(workload.epoch_work(ticks, threads) as Work);

        let (epoch, stored) = (self.epoch(shape, tier, ticks), self.row.stored());
        self.spare.resize(epoch.result_bytes(), 0);
        if let Err(Halted) = tier.run(epoch, &epoch.first_cells(&self.row), &mut runner.pipeline, &mut self.spare) {
            self.halts_within = Some(ticks);
            return 0;
        }
        epoch.finish(&mut self.row, &mut self.spare);
        runner.widening = self.row.stored().saturating_sub(stored) as f64 / ticks as f64;
        self.halts_within = self.halts_within.map(|within| within - ticks);
        ticks
    }
}

impl Stepping for SteppedRow {
    fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        let shared = self.runner.clone();
        let runner = &mut *shared.borrow_mut();
        if !runner.shape.writes_halt && self.halts_within.is_none() {
            host.report_never_halts();
        }
        if !Epoch::new(&self.row, runner.shape, 1).fits(&self.row, host) {
            return Ok(Advance::stopped(0, Status::MemoryLimit));
        }
        if self.halts_within == Some(1) {
            (self.halts_within, self.spare) = (None, Vec::new());
            runner.tiers.baseline.announce(host);
            return Ok(runner.tiers.baseline_kernel().tick(&mut self.row, host));
        }
        let most_ticks = self.halts_within.map_or(usize::MAX, |within| within / 2).min(budget as usize);
        let workload = self.workload(runner.shape, &runner.tiers.baseline);
        let next_ticks = workload.best_ticks(1).clamp(1, most_ticks);
        runner.tiers.consider_compiling(workload.kernel_work(next_ticks), workload.kernel_work(most_ticks), host)?;
        Ok(Advance::ran(self.try_epoch(runner, most_ticks, host) as u64))
    }

    fn memory(&self) -> usize {
        self.row.bytes.len() + self.spare.len()
    }
}
