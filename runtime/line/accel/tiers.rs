//! Tiered compilation: the kernels that the engine has, and when it asks for a faster one.
//!
//! In the JIT each tier takes work to compile. It is compiled once the work done and the work still asked for add up
//! to as much. A run that can halt may end at any moment, so it must first warm up by doing a part of that work.

use super::bytewise;
use super::pipeline::{Halted, Pipeline};
use super::sliced::SlicedKernel;
use crate::runtime::base::codec::Codec;
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::kernels::Kernels;
use crate::runtime::base::setup::{Tuning, When};
use crate::runtime::line::epoch::Epoch;
use crate::runtime::line::image::{Image, Kernel, Method, Plan, TickShape};
use crate::runtime::line::plain::CellKernel;
use crate::runtime::strategy::weights::line::{SPECIALISING, VECTOR_OPERATIONS};

/// The part of a tier's compile work that a run which can halt must have done first.
const WARM_UP: f64 = 0.125;

/// A kernel, ready to do epochs.
pub struct Tier {
    kernel: TierKernel,
    name: &'static str,
    reason: String,
    /// About how many cells it rewrites in a microsecond.
    pub speed: u64,
}

enum TierKernel {
    Bytewise(CellKernel),
    Sliced(SlicedKernel),
}

impl Tier {
    /// The ticks of an epoch must be a multiple of this.
    pub fn ticks_per_pass(&self) -> usize {
        match &self.kernel {
            TierKernel::Bytewise(_) => 1,
            TierKernel::Sliced(kernel) => kernel.generations(),
        }
    }

    /// Whether it can join the ends of a ring of `length` cells, so that an epoch needs no halo.
    pub fn can_wrap(&self, shape: TickShape, length: usize) -> bool {
        matches!(&self.kernel, TierKernel::Sliced(kernel) if kernel.can_wrap(shape, length))
    }

    /// Tells `--verbose` that it is in use.
    pub fn announce(&self, host: &mut Host) {
        host.choose(self.name, &self.reason);
    }

    /// Does an epoch whose first cells are `stored`, and fills `result` with its last row.
    pub fn run(&self, epoch: Epoch, stored: &[u8], pipeline: &mut Pipeline, result: &mut [u8]) -> Result<(), Halted> {
        match &self.kernel {
            TierKernel::Bytewise(kernel) => bytewise::run(*kernel, epoch, stored, pipeline, result),
            TierKernel::Sliced(kernel) => kernel.run(epoch, stored, pipeline, result),
        }
    }
}

/// The kernels so far. They may be called for as long as this lives.
pub struct Tiers {
    /// The kernel for any row and any number of ticks.
    pub baseline: Tier,
    /// A faster one, for rows that hold only [ordinary symbols](Shape::ordinary_symbols).
    pub specialised: Option<Tier>,
    image: Image,
    kernels: Kernels,
    tuning: Tuning,
    next: NextTier,
    /// The work done since the last tier was compiled.
    spent: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum NextTier {
    General,
    Specialised,
    None,
}

impl Tiers {
    /// Compiles the lowest tier that is worth having.
    pub fn new(image: Image, kernels: Kernels, tuning: Tuning) -> Result<Self, Fault> {
        let starter = image.starter.filter(|_| kernels.compiles_on_demand() && tuning.specialise != When::On);
        let (baseline, next) = match starter {
            Some(starter) => {
                // SAFETY: the starter has the general kernel's signature, and `kernels` is kept beside it.
                let kernel = TierKernel::Bytewise(unsafe { CellKernel::new(&kernels, image.shape, Kernel::Starter) }?);
                let reason = "the rules are many, so their automaton is built only if the run is long".to_owned();
                (Tier { kernel, name: "hashing", reason, speed: starter.speed }, NextTier::General)
            }
            None => (general(&image, &kernels)?, NextTier::Specialised),
        };
        Ok(Self { baseline, specialised: None, image, kernels, tuning, next, spent: 0.0 })
    }

    /// The kernel of the baseline tier.
    pub fn baseline_kernel(&self) -> CellKernel {
        let TierKernel::Bytewise(kernel) = self.baseline.kernel else { unreachable!("no baseline is bit-sliced") };
        kernel
    }

    /// The general kernel, which is compiled now if it has not been.
    pub fn general_kernel(&mut self) -> Result<CellKernel, Fault> {
        if self.next == NextTier::General {
            (self.baseline, self.next) = (general(&self.image, &self.kernels)?, NextTier::Specialised);
        }
        Ok(self.baseline_kernel())
    }

    /// The work that it would still take to compile the general kernel.
    pub fn general_cost(&self) -> Work {
        self.image.starter.filter(|_| self.next == NextTier::General).map_or(0, |starter| starter.general_cost)
    }

    /// The cells that the last tier rewrites in a microsecond. Until it is known, a circuit of two gates is assumed.
    pub fn top_speed(&self) -> u64 {
        match &self.specialised {
            Some(tier) => tier.speed,
            None if self.next == NextTier::None || self.tuning.specialise == When::Off => self.image.general_speed,
            None => 8 * self.tuning.vector_width().bytes() as u64 * VECTOR_OPERATIONS / 2,
        }
    }

    /// Compiles the next tier if that pays. The baseline would take `next` work for the next epoch, and `all` for
    /// all the steps that are asked for.
    pub fn consider_compiling(&mut self, next: f64, all: f64, host: &mut Host) -> Result<(), Fault> {
        let cost = match (self.next, self.tuning.specialise) {
            (NextTier::None, _) | (NextTier::Specialised, When::Off) => return Ok(()),
            (NextTier::General, _) => self.general_cost(),
            (NextTier::Specialised, When::Auto) if self.kernels.compiles_on_demand() => SPECIALISING,
            (NextTier::Specialised, _) => 0,
        };
        let is_warm = !self.image.shape.writes_halt || self.spent + next >= WARM_UP * cost as f64;
        if !is_warm || self.spent + all < cost as f64 {
            self.spent += next;
            return Ok(());
        }
        self.spent = 0.0;
        host.spend(cost);
        if self.next == NextTier::General {
            return self.general_kernel().map(drop);
        }
        (self.specialised, self.next) = (self.specialise()?, NextTier::None);
        Ok(())
    }

    fn specialise(&self) -> Result<Option<Tier>, Fault> {
        let (kernels, shape, width) = (&self.kernels, self.image.shape, self.tuning.vector_width());
        let Some(Plan { method, speed, reason }) = plan(kernels, width)? else { return Ok(None) };
        // SAFETY: the plan says which signature the kernel has, and `self` keeps `kernels`.
        let (name, kernel) = unsafe {
            match method {
                Method::Sliced { slicing } => ("bit-sliced", TierKernel::Sliced(SlicedKernel::new(kernels, slicing)?)),
                Method::Shuffled {} => {
                    ("shuffles", TierKernel::Bytewise(CellKernel::new(kernels, shape, Kernel::Specialised { width })?))
                }
            }
        };
        Ok(Some(Tier { kernel, name, reason, speed }))
    }
}

/// The tier of the general kernel, for [`Tiers`] to hold.
fn general(image: &Image, kernels: &Kernels) -> Result<Tier, Fault> {
    // SAFETY: it is the general kernel, and `Tiers` keeps `kernels` beside it.
    let kernel = TierKernel::Bytewise(unsafe { CellKernel::new(kernels, image.shape, Kernel::General) }?);
    Ok(Tier { kernel, name: "general", reason: image.general.clone(), speed: image.general_speed })
}

/// The plan for vectors of at most `width`, if there is one.
fn plan(kernels: &Kernels, width: VectorWidth) -> Result<Option<Plan>, Fault> {
    type Entry = unsafe extern "C" fn(length: *mut usize) -> *const u8;
    // SAFETY: that is the signature of `Kernel::Plan`, and `kernels` outlives the call.
    let Some(entry) = (unsafe { kernels.get::<Entry>(&Kernel::Plan { width }) })? else { return Ok(None) };
    let mut length = 0;
    // SAFETY: the kernel gives the address and the length of constant data, which lives as long as `kernels`.
    let bytes = unsafe {
        let start = entry(&mut length);
        std::slice::from_raw_parts(start, length)
    };
    Ok(Some(Plan::from_bytes(bytes)?))
}
