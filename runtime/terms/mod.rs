//! The terms engine: a finite line of cells that hold terms and pass them to their neighbours.
//!
//! A cell has three inputs: from the left, from above and from the right. In a *generation* every cell
//! looks its inputs up in the rules and sends three results on. [`store`] holds the terms and the cells,
//! and the other files drive the kernels. See `docs/internals/terms.md`.

#[cfg(accel)]
mod accel;
mod context;
mod forest;
mod generation;
mod image;
mod machine;
mod state;
mod store;
mod term;
mod walk;

pub use context::{Interpreted, PartInterpreter, RuleError, TermContext, UnmatchedCall};
pub use forest::Forest;
pub use image::{Image, Kernel, PartId};
pub use state::{FirstRow, RowView};
pub use store::{CellLayout, CellMessage, Operator, Word};
pub use term::{Item, Shape, Site, Term};

/// A program in mid-run.
#[cfg(accel)]
pub type TermMachine = machine::RowMachine<accel::Sweeps>;
/// A program in mid-run.
#[cfg(not(accel))]
pub type TermMachine = machine::RowMachine<()>;
