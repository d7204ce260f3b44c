//! What the code generator tells the line engine, and the kernels that the engine may ask for.

use crate::runtime::base::codec::codec;
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::host::Work;

/// The outline of a tick: append background, rewrite every cell, append more, and perhaps halt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TickShape {
    /// Symbols in the alphabet.
    pub symbols: u32,
    /// How many cells to its left a cell's new symbol depends on.
    pub reach: usize,
    /// Cells appended before the rewrite.
    pub grow_before: usize,
    /// Cells appended after it.
    pub grow_after: usize,
    /// How many cells to the right a tick moves the whole row, because its window was sheared.
    pub shift: usize,
    /// The number of cells, if the row is a ring. A ring neither grows nor halts, and its cells are bytes.
    pub ring: Option<usize>,
    /// Whether a window of symbol 0 gives 0. If not, the row is not clipped, does not halt, and its cells are bytes.
    pub keeps_zero: bool,
    /// A tick that leaves this symbol in a cell is the last.
    pub halt: Option<u32>,
    /// Whether any rule writes that symbol.
    pub writes_halt: bool,
}
codec!(struct TickShape { symbols, reach, grow_before, grow_after, shift, ring, keeps_zero, halt, writes_halt });

impl TickShape {
    /// Specialised kernels read only the symbols below this one.
    pub fn ordinary_symbols(&self) -> u32 {
        self.halt.unwrap_or(self.symbols)
    }

    /// Whether the row grows more slowly than changes spread.
    ///
    /// Cells past its end do not exist, so they are 0 when they are appended, whatever the rules would have made of them.
    pub fn is_clipped(&self) -> bool {
        self.ring.is_none() && self.grow_before < self.reach
    }

    /// Whether `background` is 0 and stays so, as kernels assume of the cells to the left of their array.
    pub fn keeps(&self, background: u32) -> bool {
        self.keeps_zero && background == 0
    }

    /// Whether any of `cells` holds the halting symbol.
    pub fn has_halt(&self, cells: &[u8]) -> bool {
        // With no early exit, these loops are vectorised.
        match (self.halt, self.cell_bytes()) {
            (None, _) => false,
            (Some(halt), 1) => cells.iter().fold(false, |found, &cell| found | (cell == halt as u8)),
            (Some(halt), _) => {
                cells.as_chunks().0.iter().fold(false, |found, &cell| found | (u32::from_le_bytes(cell) == halt))
            }
        }
    }

    /// Cells appended in one tick.
    pub fn growth(&self) -> usize {
        self.grow_before + self.grow_after
    }

    /// Bytes in a cell.
    pub fn cell_bytes(&self) -> usize {
        cell_bytes(self.symbols)
    }
}

/// Bytes in a cell that holds one of `symbols`. Kernels keep the byte 255 to mean "no change".
pub fn cell_bytes(symbols: u32) -> usize {
    if symbols < 256 { 1 } else { 4 }
}

/// What the engine knows of a program. The rules are not here but in its kernels.
#[derive(Clone, Debug)]
pub struct Image {
    /// The outline of a tick.
    pub shape: TickShape,
    /// What the general kernel is, for `--verbose`.
    pub general: String,
    /// About how many cells it rewrites in a microsecond.
    pub general_speed: u64,
    /// The kernel to start with, if the general one is slow to compile.
    pub starter: Option<Starter>,
}
codec!(struct Image { shape, general, general_speed, starter });

/// What [`Kernel::Starter`] costs and saves.
#[derive(Clone, Copy, Debug)]
pub struct Starter {
    /// About how many cells it rewrites in a microsecond, and at least 1.
    pub speed: u64,
    /// The work of compiling the general kernel.
    pub general_cost: Work,
}
codec!(struct Starter { speed, general_cost });

/// The kernels of the line engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// `fn(cells, count)`: rewrites `count` cells in place, and reads [`TickShape::reach`] cells before them.
    General,
    /// The same, but quick to compile and slow to run. Only the JIT has it.
    Starter,
    /// `fn(length: *mut usize) -> *const u8`: the encoded [`Plan`] of the specialised kernel. It is declined if
    /// no kernel would beat the general one.
    Plan {
        /// The widest vectors to use.
        width: VectorWidth,
    },
    /// The kernel that the plan describes. Its [`Method`] gives its signature.
    Specialised {
        /// The widest vectors to use.
        width: VectorWidth,
    },
}
codec!(enum Kernel { 0 => General {}, 1 => Plan { width }, 2 => Specialised { width }, 3 => Starter {} });

/// The description of a kernel that is specialised to the table.
#[derive(Clone, Debug)]
pub struct Plan {
    /// How it is called.
    pub method: Method,
    /// About how many cells it rewrites in a microsecond.
    pub speed: u64,
    /// Why it was chosen, for `--verbose`.
    pub reason: String,
}
codec!(struct Plan { method, speed, reason });

/// The kinds of specialised kernel.
#[derive(Clone, Copy, Debug)]
pub enum Method {
    /// A circuit on transposed cells: `fn(first, end, blocks_before, blocks_after, masks) -> halts`.
    Sliced {
        /// Its sizes.
        slicing: Slicing,
    },
    /// Byte shuffles that look up a vector of cells at a time. It has the signature of [`Kernel::General`].
    Shuffled {},
}
codec!(enum Method { 0 => Sliced { slicing }, 1 => Shuffled {} });

/// The sizes that a bit-sliced kernel is built for.
#[derive(Clone, Copy, Debug)]
pub struct Slicing {
    /// The width of its vectors. Each bit is a lane.
    pub width: VectorWidth,
    /// Bits in a cell, and so vectors in a column.
    pub planes: usize,
    /// Ticks in one pass over the columns.
    pub generations: usize,
    /// Columns in the unrolled body of its loops. For a clipped row, it is a multiple of what a pass appends.
    pub block: usize,
}
codec!(struct Slicing { width, planes, generations, block });
