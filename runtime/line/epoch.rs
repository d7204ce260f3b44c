//! The cells that some ticks of a row work on.
//!
//! Kernels take the cells to the left of their array to be 0. That is wrong on a ring, and where the background
//! changes. There the array starts with a *halo*: as many of the true cells as the ticks can reach. Wrong values
//! spread through the halo from its left end, and it is dropped afterwards.

use std::borrow::Cow;

use super::flat::FlatRow;
use super::frame::exchange_background;
use super::image::TickShape;
use crate::runtime::base::host::Host;

/// Some ticks that are done in one go, on a copy of the row.
#[derive(Clone, Copy)]
pub struct Epoch {
    /// The outline of a tick.
    pub shape: TickShape,
    /// How many ticks to do.
    pub ticks: usize,
    /// Cells in the copy at the start, the halo included.
    pub cells: usize,
    /// Whether the copy reaches the growing end. If not, it reaches as far as the ticks can change anything.
    pub grows: bool,
    /// Whether the copy is a ring with no halo, whose two ends the kernel's caller must join.
    pub wraps: bool,
    halo: usize,
}

impl Epoch {
    /// The next `ticks` of `row`.
    pub fn new(row: &FlatRow, shape: TickShape, ticks: usize) -> Self {
        let (all, spread) = (row.frame.length - row.start, shape.reach * ticks);
        let reached = row.stored() + spread;
        let grows = shape.is_clipped() && all <= reached as u128;
        let (halo, cells) = match shape.ring {
            Some(length) => (spread, length),
            None if shape.keeps(row.frame.background) => (0, if grows { all as usize } else { reached }),
            // One cell of the halo stays right, and tells what the background has become.
            None => (spread + 1, reached),
        };
        Self { shape, ticks, cells: halo + cells, grows, wraps: false, halo }
    }

    /// The next `ticks` of a ring of `length` cells, for a caller that joins its ends.
    #[cfg(accel)]
    pub fn wrapping(length: usize, shape: TickShape, ticks: usize) -> Self {
        Self { shape, ticks, cells: length, grows: false, wraps: true, halo: 0 }
    }

    /// Bytes in the copy at the end.
    pub fn result_bytes(&self) -> usize {
        (self.cells + if self.grows { self.ticks * self.shape.growth() } else { 0 }) * self.shape.cell_bytes()
    }

    /// Whether there is room for `row`, the result, a working copy, and the first cells unless they are the row's.
    pub fn fits(&self, row: &FlatRow, host: &Host) -> bool {
        let copies = if self.shape.ring.is_some() || self.halo > 0 { 3 } else { 2 };
        host.has_room(row.bytes.len() + copies * self.result_bytes())
    }

    /// The first cells of the copy. Any that follow them are 0.
    pub fn first_cells<'a>(&self, row: &'a FlatRow) -> Cow<'a, [u8]> {
        if let Some(length) = self.shape.ring {
            // Starting further right undoes the turn that the ticks will give the ring.
            let start = self.shape.shift * self.ticks + length - self.halo % length;
            return Cow::Owned(row.around_ring(start, self.cells));
        } else if self.halo == 0 {
            return Cow::Borrowed(&row.bytes);
        }
        let mut cells = vec![0; self.cells];
        cells[self.halo..][..row.bytes.len()].copy_from_slice(&row.bytes);
        exchange_background(&mut cells, row.frame.background);
        Cow::Owned(cells)
    }

    /// Makes `result` the cells of `row`. It is left with the old ones, so that their memory can be used again.
    pub fn finish(&self, row: &mut FlatRow, result: &mut Vec<u8>) {
        let mut background = 0;
        if self.shape.ring.is_some() {
            row.start = 0;
        } else if self.halo > 0 {
            background = result[self.halo - 1].into();
        }
        result.drain(..self.halo);
        exchange_background(result, background);
        std::mem::swap(&mut row.bytes, result);
        row.frame = row.frame.after(self.shape, self.ticks as u128, background);
        row.trim();
    }
}
