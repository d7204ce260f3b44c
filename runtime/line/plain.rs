//! Stepping a row one tick at a time, which is all that a program needs.

use std::borrow::Cow;

use super::epoch::Epoch;
use super::flat::FlatRow;
use super::image::{Image, Kernel, TickShape};
use super::row::{Row, RowRef};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::Host;
use crate::runtime::base::kernels::Kernels;
use crate::runtime::base::machine::{Advance, Status};
use crate::runtime::base::setup::Setup;
use crate::runtime::strategy::weights::line::{LONE_TICK, LONE_TICK_BYTE};

/// A kernel that rewrites an array of cells once. The cells must hold only symbols that it reads.
#[derive(Clone, Copy)]
pub struct CellKernel {
    /// The outline of a tick.
    pub shape: TickShape,
    entry: unsafe extern "C" fn(cells: *mut u8, count: usize),
}

impl CellKernel {
    /// Asks for `kernel`.
    ///
    /// # Safety
    /// It must have the signature of [`Kernel::General`], and a handle on `kernels` must be kept while it is used.
    pub unsafe fn new(kernels: &Kernels, shape: TickShape, kernel: Kernel) -> Result<Self, Fault> {
        // SAFETY: the caller's promise is passed on.
        Ok(Self { shape, entry: unsafe { kernels.require(&kernel) }? })
    }

    /// Rewrites all but the first [`TickShape::reach`] of `cells`. Returns whether a rule wrote the halting symbol.
    pub fn rewrite(&self, cells: &mut [u8]) -> bool {
        let (shape, size) = (self.shape, self.shape.cell_bytes());
        let (context, count) = (shape.reach * size, cells[shape.reach * size..].len() / size);
        // SAFETY: the kernel touches `count` cells and the `reach` before them, all of which are in `cells`.
        // They hold symbols of the program, so its tables have their entries.
        unsafe { (self.entry)(cells.as_mut_ptr().add(context), count) };
        shape.writes_halt && shape.has_halt(&cells[context..])
    }

    /// Does one tick of `row`, which may be the last.
    pub fn tick(&self, row: &mut FlatRow, host: &mut Host) -> Advance {
        let (shape, size, epoch) = (self.shape, self.shape.cell_bytes(), Epoch::new(row, self.shape, 1));
        if !epoch.fits(row, host) {
            return Advance::stopped(0, Status::MemoryLimit);
        }
        let (context, appended) = (shape.reach * size, if epoch.grows { shape.grow_before } else { 0 });
        let mut cells = [&vec![0; context], &*epoch.first_cells(row)].concat();
        cells.resize(context + (epoch.cells + appended) * size, 0);
        self.rewrite(&mut cells);
        host.spend(LONE_TICK + LONE_TICK_BYTE * cells.len() as u64);
        cells.drain(..context);
        epoch.finish(row, &mut cells);
        Advance { steps: 1, stop: shape.has_halt(&row.bytes).then_some(Status::Halted) }
    }
}

/// The line engine without its optional speed.
#[cfg_attr(accel, allow(dead_code))]
pub struct PlainLine {
    row: FlatRow,
    kernel: CellKernel,
    /// Keeps the code alive.
    _kernels: Kernels,
}

#[cfg_attr(accel, allow(dead_code))]
impl PlainLine {
    /// An engine that stands at `row`.
    pub fn new(image: Image, kernels: Kernels, setup: &Setup, row: Row) -> Result<Self, Fault> {
        // SAFETY: it is the general kernel, and `kernels` is kept beside it.
        let kernel = unsafe { CellKernel::new(&kernels, image.shape, Kernel::General) }?;
        Ok(Self { row: row.into_flat(setup.room_to_load())?, kernel, _kernels: kernels })
    }

    /// Does one round, of at most `budget` steps.
    pub fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        let shape = self.kernel.shape;
        if !shape.writes_halt && !shape.has_halt(&self.row.bytes) {
            host.report_never_halts();
        }
        host.step_by_step(budget, 0, |host| Ok(self.kernel.tick(&mut self.row, host)))
    }

    /// The present row.
    pub fn row(&self) -> RowRef<'_> {
        RowRef::Flat(Cow::Borrowed(&self.row))
    }

    /// Roughly how many bytes it holds.
    pub fn memory(&self) -> usize {
        self.row.bytes.len()
    }
}
