//! Doing an epoch with a bit-sliced kernel, on [`Columns`].
//!
//! Each strip starts with its *overlap*: one or more lanes that copy the last cells of the strip before. The overlap
//! has no cells to its left, so wrong values spread along it. It is copied again before they reach its end. On a ring
//! the last strip comes before the first.
//!
//! Lanes beyond the end of a clipped row are computed like any other, and their values mean nothing. No window looks right, so
//! it is enough to clear each cell as it is appended. The first cell that does not exist is the *front*. The row is
//! padded on the left so that in each pass the front stays within one block of columns, which the kernel masks.

use super::columns::{Columns, MOST_COPIED_LANES, Vectors};
use super::pipeline::{Halted, Link, Pipeline};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::kernels::Kernels;
use crate::runtime::line::epoch::Epoch;
use crate::runtime::line::image::{Kernel, Slicing, TickShape};

/// One pass over the columns from `first` to `end`: some blocks `before`, one masked block, and some blocks `after`.
///
/// `masks[k]` is a vector of the lanes in which the cell that is `k` columns into the masked block exists at the
/// first tick. The kernel reads it for `k` within a block of 0. It returns 1 if a rule wrote the halting symbol.
type Entry = unsafe extern "C" fn(first: *mut u8, end: *const u8, before: usize, after: usize, masks: *const u8) -> u64;

/// The cells in the overlap of a ring's strip, if it has room for them.
///
/// The strips of a ring wait for one another at each copy. With this many, that takes a few per cent of the time.
const RING_OVERLAP: usize = 2048;

/// A bit-sliced kernel.
pub struct SlicedKernel {
    entry: Entry,
    slicing: Slicing,
}

impl SlicedKernel {
    /// Asks for the specialised kernel.
    ///
    /// # Safety
    /// Its plan must have given `slicing`, and a handle on `kernels` must be kept while it is used.
    pub unsafe fn new(kernels: &Kernels, slicing: Slicing) -> Result<Self, Fault> {
        // SAFETY: a kernel with such a plan has the signature `Entry`.
        Ok(Self { entry: unsafe { kernels.require(&Kernel::Specialised { width: slicing.width }) }?, slicing })
    }

    /// Ticks in one pass. An epoch has a whole number of passes.
    pub fn generations(&self) -> usize {
        self.slicing.generations
    }

    /// Whether it can join the ends of a ring of `length` cells. A strip must have a lane's worth of cells to send.
    pub fn can_wrap(&self, shape: TickShape, length: usize) -> bool {
        length >= self.columns_for(shape, 1, 1)
    }

    /// Does an epoch whose first cells are `stored`, and fills `result` with its last row.
    pub fn run(&self, epoch: Epoch, stored: &[u8], pipeline: &mut Pipeline, result: &mut [u8]) -> Result<(), Halted> {
        let (shape, slicing) = (epoch.shape, self.slicing);
        let existing = epoch.cells + shape.grow_before;
        let padding = if epoch.grows { existing.next_multiple_of(self.growth(shape).max(1)) - existing } else { 0 };
        let cells = padding + result.len();
        let strips = match epoch.wraps {
            true => pipeline.threads().min(cells / self.columns_for(shape, 1, 1)),
            false => pipeline.strips(cells * slicing.planes / 8),
        };
        let overlap = if epoch.wraps { self.ring_overlap(shape, cells / strips) } else { 1 };
        let count = self.columns_for(shape, cells.div_ceil(strips), overlap);
        // The strips of a line are full, so that the front meets each one at the start of a block.
        let total = if epoch.wraps { cells } else { strips * count * (self.lanes() - 1) };
        let start = |strip: usize| (strip * total / strips) as isize - padding as isize;
        pipeline.run(result, (1..strips).map(|strip| start(strip) as usize), epoch.wraps, &|strip| {
            let (start, end) = (start(strip.index), start(strip.index + 1));
            let origin = start - (overlap * count) as isize;
            let mut columns = Columns::new(slicing, count, stored, origin);
            let front = if epoch.grows { existing as isize - origin } else { (self.lanes() * count) as isize };
            self.run_strip(epoch, &mut columns, front, (end.abs_diff(origin), overlap), &strip.link)?;
            columns.unpack(strip.result, origin - start.max(0));
            Ok(())
        })
    }

    /// The columns of a strip that has `cells` besides its `overlap` lanes.
    fn columns_for(&self, shape: TickShape, cells: usize, overlap: usize) -> usize {
        cells.div_ceil(self.lanes() - overlap).max(self.halo(shape)).next_multiple_of(self.slicing.block)
    }

    /// The lanes of overlap on a ring whose shortest strip has `cells`. A strip can send only cells of its own.
    fn ring_overlap(&self, shape: TickShape, cells: usize) -> usize {
        let wanted = (RING_OVERLAP / self.columns_for(shape, cells, 1)).min(MOST_COPIED_LANES);
        (2..=wanted).rfind(|&lanes| lanes * self.columns_for(shape, cells + 1, lanes) <= cells).unwrap_or(1)
    }

    fn lanes(&self) -> usize {
        8 * self.slicing.width.bytes()
    }

    /// How far the front moves in a pass. A row that is not clipped has no front.
    fn growth(&self, shape: TickShape) -> usize {
        if shape.is_clipped() { self.slicing.generations * shape.growth() } else { 0 }
    }

    /// How many cells to its left a cell depends on, after a pass. It counts as at least one.
    fn halo(&self, shape: TickShape) -> usize {
        (self.slicing.generations * shape.reach).max(1)
    }

    /// Does the ticks of `epoch` on `columns`. The first cell that does not exist is number `front`, and the next
    /// strip's own cells start at number `end`. The first `overlap` lanes are a copy.
    fn run_strip(
        &self,
        epoch: Epoch,
        columns: &mut Columns,
        front: isize,
        (end, overlap): (usize, usize),
        link: &Link<Vec<u64>>,
    ) -> Result<(), Halted> {
        let (block, vector_bytes, count) = (self.slicing.block, self.slicing.width.bytes(), columns.count);
        let (mut lane, column) = (front.div_euclid(count as isize), front.rem_euclid(count as isize) as usize);
        let (blocks, mut before, mut within) = (count / block, column / block, column % block);
        let mut masks = Vectors::new(4 * block * vector_bytes);
        self.fill_masks(&mut masks, lane);
        let (passes, batch) = (epoch.ticks / self.slicing.generations, overlap * count / self.halo(epoch.shape));
        for done in (0..passes).step_by(batch) {
            if done > 0 || epoch.wraps {
                link.send(|| columns.cells_before(end, overlap))?;
                link.receive()?.inspect(|cells| columns.set_first_lanes(cells, overlap));
            }
            for _ in 0..batch.min(passes - done) {
                let vectors = columns.vectors.bytes().as_mut_ptr_range();
                let mask = masks.bytes().as_ptr().wrapping_add((2 * block - within) * vector_bytes);
                // SAFETY: the blocks add up to the columns, of which there are enough for the halo. `within` is
                // less than a block, so there is a block of masks before `mask` and there are two after it.
                if unsafe { (self.entry)(vectors.start, vectors.end, before, blocks - before - 1, mask) } != 0 {
                    return Err(Halted);
                }
                within += self.growth(epoch.shape);
                if within == block {
                    (before, within) = (before + 1, 0);
                }
                if before == blocks {
                    (lane, before) = (lane + 1, 0);
                    self.fill_masks(&mut masks, lane);
                }
            }
        }
        Ok(())
    }

    /// Writes the lanes that exist when the front is in `lane`: for two blocks of columns before it, and two from it on.
    fn fill_masks(&self, masks: &mut Vectors, lane: isize) {
        let vector_bytes = self.slicing.width.bytes();
        let half = 2 * self.slicing.block * vector_bytes;
        for (side, lanes) in masks.bytes().chunks_exact_mut(half).zip([lane + 1, lane]) {
            for (byte, first_lane) in side[..vector_bytes].iter_mut().zip((0..).step_by(8)) {
                *byte = !(0xff_u16 << (lanes - first_lane).clamp(0, 8)) as u8;
            }
            (vector_bytes..half).step_by(vector_bytes).for_each(|offset| side.copy_within(..vector_bytes, offset));
        }
    }
}
