//! What the engine knows of a program. The rules are not here but in its kernels.

use super::forest::Forest;
use super::store::CellLayout;
use crate::runtime::base::codec::codec;

/// Names a *part*: some consecutive rows of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PartId {
    /// The function that the rows belong to, or `None` for the rules.
    pub function: Option<u32>,
    /// Which part of its table it is.
    pub index: usize,
}
codec!(struct PartId { function, index });

/// The kernels of a line of terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// Looks one term up in a part. The parts are the *baseline tier*: they handle every
    /// case, and compile quickly.
    Part {
        /// Which one.
        part: PartId,
    },
    /// Rewrites a list of cells, and gives up at any case that needs the runtime.
    SpeculativeSweep,
    /// Rewrites a list of cells, and calls the runtime for the slow cases.
    GeneralSweep,
}
codec!(enum Kernel { 0 => Part { part }, 1 => SpeculativeSweep {}, 2 => GeneralSweep {} });

/// The shape of a program.
#[derive(Clone, Debug)]
pub struct Image {
    /// The tuples that kernels name by index.
    pub constants: Forest,
    /// How many [`Kernel::Part`]s the rules have.
    pub rule_parts: usize,
    /// How many each function has.
    pub function_parts: Vec<usize>,
    /// The shape of a cell.
    pub layout: CellLayout,
    /// How many tests and operations a sweep has. The time to compile one grows with this.
    pub sweep_size: usize,
}
codec!(struct Image { constants, rule_parts, function_parts, layout, sweep_size });
