//! What a row has besides its stored cells, whichever form it is in.

use super::image::TickShape;

/// A row's length, its background and its origin.
///
/// Cells are stored with the background and symbol 0 exchanged. So a stored 0 always means background, and the
/// background at the ends of a row, or in a node of a tree, need not be stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// Cells in the whole row.
    pub length: u128,
    /// The symbol that lies beyond both ends. On a ring it stays 0.
    pub background: u32,
    /// The position to which [`TickShape::shift`] has moved the first cell of step 0. A ring is turned back instead.
    pub origin: u128,
}

impl Frame {
    /// The frame of a first row with `length` cells.
    pub fn new(length: u128) -> Self {
        Self { length, background: 0, origin: 0 }
    }

    /// The frame `ticks` later, when the background has become `background`.
    pub fn after(self, shape: TickShape, ticks: u128, background: u32) -> Self {
        let shift = if shape.ring.is_some() { 0 } else { shape.shift };
        let (length, origin) = (self.length + ticks * shape.growth() as u128, self.origin + ticks * shift as u128);
        Self { length, background, origin }
    }
}

/// Exchanges `background` and 0 in one-byte `cells`. That turns symbols into stored cells, and back.
pub fn exchange_background(cells: &mut [u8], background: u32) {
    let background = background as u8;
    if background != 0 {
        cells.iter_mut().for_each(|cell| *cell ^= if *cell == 0 || *cell == background { background } else { 0 });
    }
}
