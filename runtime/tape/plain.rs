//! The plain machine, which takes every step on a byte for each cell. It can run any program.

use super::cells::ByteTape;
use super::configuration::Configuration;
use super::image::{HALTED, Image};
use super::kernel::{Kernel, TapeStepper};
use super::names::{STATE_BLOCKS, TABLE_LOOP};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::kernels::Kernels;
use crate::runtime::base::machine::{Advance, Status};
use crate::runtime::strategy::weights::tape as weights;

/// The work in one call of [`PlainMachine::advance`]. It is less than a full round, so that a faster
/// strategy can take over soon.
const PLAIN_ROUND: Work = 1 << 18;

enum Storage {
    /// Runs, which are expanded when the first step is taken. They may be too long for that.
    Runs(Configuration<'static>),
    Cells(ByteTape),
}

/// A tape, and the kernel that steps it.
pub struct PlainMachine {
    pub(super) image: Image,
    pub(super) stepper: TapeStepper,
    storage: Storage,
}

impl PlainMachine {
    /// A machine that starts from `first`, on the table loop.
    #[cfg(not(accel))]
    pub fn new(
        image: Image,
        kernels: Kernels,
        first: Configuration<'_>,
        _: crate::runtime::base::setup::Tuning,
    ) -> Result<Self, Fault> {
        Self::on_kernel(Kernel::Table, image, kernels, first)
    }

    pub(super) fn on_kernel(
        kernel: Kernel,
        image: Image,
        kernels: Kernels,
        first: Configuration<'_>,
    ) -> Result<Self, Fault> {
        first.check(image.symbols, image.states)?;
        Ok(Self {
            image,
            stepper: TapeStepper::new(kernels, image.reach, kernel)?,
            storage: Storage::Runs(first.into_owned()),
        })
    }

    /// Replaces the state by one that this program has reached in some other way.
    pub(super) fn set(&mut self, configuration: Configuration<'static>) {
        self.storage = Storage::Runs(configuration);
    }

    /// Whether the tape has a byte for each cell already.
    pub(super) fn is_expanded(&self) -> bool {
        matches!(self.storage, Storage::Cells(_))
    }

    /// What one step counts as.
    pub(super) fn step_work(&self) -> Work {
        let step = if self.stepper.kernel == Kernel::Table { weights::TABLE_STEP } else { weights::STATE_BLOCK_STEP };
        step * self.image.reach.step_cost()
    }

    /// Does one round of at most `budget` steps.
    pub fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        if self.has_halted() {
            return Ok(Advance::stopped(0, Status::Halted));
        }
        let actions = self.image.actions;
        match self.stepper.kernel {
            Kernel::Table => host.choose(TABLE_LOOP, format_args!("it starts at once on a table of {actions} actions")),
            Kernel::Blocks => host.choose(STATE_BLOCKS, format_args!("{actions} actions are worth code of their own")),
        }
        if !matches!(&self.storage, Storage::Cells(cells) if !cells.needs_room(&self.stepper)) {
            let Some(cells) = ByteTape::new(&self.configuration(), self.image.reach, host) else {
                return Ok(Advance::stopped(0, Status::MemoryLimit));
            };
            host.spend(cells.memory() as Work * weights::COPIED_BYTE);
            self.storage = Storage::Cells(cells);
        }
        let step_work = self.step_work();
        let Storage::Cells(cells) = &mut self.storage else { unreachable!("the tape has just been expanded") };
        let steps = cells.run(&self.stepper, budget.min(PLAIN_ROUND.div_ceil(step_work)));
        host.spend(steps * step_work);
        Ok(Advance { steps, stop: self.has_halted().then_some(Status::Halted) })
    }

    /// Whether the machine has halted.
    pub fn has_halted(&self) -> bool {
        match &self.storage {
            Storage::Runs(configuration) => configuration.state == HALTED,
            Storage::Cells(cells) => cells.state() == HALTED,
        }
    }

    /// The tape, the head and the control state.
    pub fn configuration(&self) -> Configuration<'_> {
        match &self.storage {
            Storage::Runs(configuration) => configuration.borrowed(),
            Storage::Cells(cells) => cells.configuration(),
        }
    }

    /// What a proof can start from: a stepper, and no finding, since only leaps make those.
    #[cfg(not(accel))]
    pub fn evidence(&self) -> (Option<super::finding::Finding>, &TapeStepper) {
        (None, &self.stepper)
    }

    /// The bytes held.
    pub fn memory(&self) -> usize {
        match &self.storage {
            Storage::Runs(configuration) => configuration.tape.runs.iter().map(|run| run.pattern.len()).sum(),
            Storage::Cells(cells) => cells.memory(),
        }
    }
}
