//! The choice of kernel.
//!
//! A run starts in the baseline tier, which compiles at once. When it has spent there about what a sweep costs to
//! compile, it moves to the speculative sweep. If that keeps giving up, it moves to the general sweep.

use super::sweep::SweepEntry;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::kernels::Kernels;
use crate::runtime::base::setup::When;
use crate::runtime::strategy::weights::terms as weights;
use crate::runtime::terms::image::Kernel;

/// The threshold in an executable, whose sweeps cost nothing to compile. It is not 0, so that a few unusual cells do
/// not end the speculation.
const LEAST_THRESHOLD: Work = 8 * weights::BASELINE_CELL;

/// Cells that are active now are taken to stay so for this many generations.
const EXPECTED_GENERATIONS: u64 = 16;

/// The sweep in use, and how well it is doing.
pub struct SweepTier {
    entry: Option<SweepEntry>,
    /// The sweep to try next, if any is left.
    next: Option<Kernel>,
    /// The work of the baseline tier, less that of the present sweep.
    excess: Work,
    /// The excess that pays for compiling a sweep.
    threshold: Work,
}

impl SweepTier {
    /// Starts in the baseline tier. A sweep has `size` tests and operations.
    pub fn new(specialise: When, size: usize, kernels: &Kernels) -> Self {
        let costs_time = specialise == When::Auto && kernels.compiles_on_demand();
        Self {
            entry: None,
            next: (specialise != When::Off).then_some(Kernel::SpeculativeSweep),
            excess: 0,
            threshold: if costs_time { size as Work * weights::COMPILED_OPERATION } else { LEAST_THRESHOLD },
        }
    }

    /// Records the work of a sweep, and how many cells it left to the baseline tier.
    #[inline]
    pub fn record(&mut self, swept: Work, unswept: usize) {
        self.excess = self.excess.saturating_add(unswept as Work * weights::BASELINE_CELL).saturating_sub(swept);
    }

    /// The sweep for a generation with `active` cells, if one pays. It is valid for as long as `kernels` is.
    #[inline]
    pub fn sweep(&mut self, active: usize, kernels: &Kernels, host: &mut Host) -> Result<Option<SweepEntry>, Fault> {
        let expected =
            if self.entry.is_none() { active as Work * EXPECTED_GENERATIONS * weights::BASELINE_CELL } else { 0 };
        if let Some(kernel) = self.next.filter(|_| self.excess + expected >= self.threshold) {
            self.move_to(kernel, kernels, host)?;
        }
        Ok(self.entry)
    }

    /// Whether the sweep in use, if there is one, is the speculative one.
    #[inline]
    pub fn is_speculative(&self) -> bool {
        self.next.is_some()
    }

    #[cold]
    fn move_to(&mut self, kernel: Kernel, kernels: &Kernels, host: &mut Host) -> Result<(), Fault> {
        // SAFETY: both sweeps have the signature `SweepEntry`, and the machine keeps `kernels`.
        self.entry = unsafe { kernels.get(&kernel) }?;
        host.spend(self.threshold);
        (self.next, self.excess) = (None, 0);
        if self.entry.is_none() {
            host.explain("baseline tier", "the rules are too large for a sweep");
        } else if kernel == Kernel::SpeculativeSweep {
            host.choose("speculative sweep", "there is enough work to pay for a loop that assumes small numbers");
            self.next = Some(Kernel::GeneralSweep);
        } else {
            host.choose("general sweep", "the rules often need more than small numbers");
        }
        Ok(())
    }
}
