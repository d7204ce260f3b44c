//! The plain tape: a byte for each cell, stepped directly by a kernel.

use super::configuration::Configuration;
use super::image::Reach;
use super::kernel::{Stepper, TapeCursor, TapeStepper};
use super::runs::Tape;
use crate::runtime::base::host::Host;

/// The tape grows when the head has less room than this, so that each call of a kernel can do many steps.
const MARGIN: usize = 512;

/// An expanded tape with its head.
pub struct ByteTape {
    cells: Vec<u8>,
    /// The position of `cells[0]`.
    start: i128,
    cursor: TapeCursor,
}

impl ByteTape {
    /// Expands a configuration with room on both sides, or gives `None` if memory does not allow.
    pub fn new(from: &Configuration<'_>, reach: Reach, host: &Host) -> Option<Self> {
        let span = from.span();
        let used = usize::try_from(span.end - span.start).ok()?;
        let least = reach.left.max(reach.right) + reach.stride + 2 * MARGIN;
        // Padding in proportion makes growth amortised constant time. Near the cap, less will do.
        let padding = [used / 2, used / 16].map(|extra| extra + least);
        let padding =
            padding.into_iter().find(|padding| host.has_room(padding.saturating_mul(2).saturating_add(used)))?;
        let mut cells = vec![0; used + 2 * padding];
        from.tape.reader(span.start).read(&mut cells[padding..padding + used]);
        let start = span.start - padding as i128;
        Some(Self { cells, start, cursor: TapeCursor { index: (from.head - start) as isize, state: from.state } })
    }

    /// Does up to `budget` steps. It does fewer if the machine halts or [`ByteTape::needs_room`].
    pub fn run(&mut self, stepper: &TapeStepper, budget: u64) -> u64 {
        stepper.run(&mut self.cells, &mut self.cursor, MARGIN, budget)
    }

    /// Whether the head is too near an end to go on.
    pub fn needs_room(&self, stepper: &TapeStepper) -> bool {
        stepper.reach.room(self.cells.len(), self.cursor.index) < MARGIN as isize
    }

    /// The control state.
    pub fn state(&self) -> u32 {
        self.cursor.state
    }

    /// The bytes held.
    pub fn memory(&self) -> usize {
        self.cells.len()
    }

    /// The tape, the head and the control state.
    pub fn configuration(&self) -> Configuration<'_> {
        let (tape, head) =
            (Tape::flat(self.start, self.cells.as_slice().into()), self.start + self.cursor.index as i128);
        Configuration { tape, head, state: self.cursor.state }
    }
}
