//! What both forms of the walking kernel keep in machine registers while they run.

use std::mem::offset_of;

use crate::runtime::walker::Registers;

/// Where the head's column, its row and the budget are in the [`Registers`].
pub const COUNTERS: [usize; 3] =
    [offset_of!(Registers, head.x), offset_of!(Registers, head.y), offset_of!(Registers, budget)];
