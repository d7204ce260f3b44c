//! The line engine: a row of symbols that are all rewritten at once, each from a window to its left.
//!
//! `docs/internals/line.md` gives the design.

#[cfg(accel)]
mod accel;
mod epoch;
mod flat;
mod frame;
mod image;
mod plain;
mod row;
mod tree;

#[cfg(accel)]
pub use accel::LineEngine;
pub use flat::{FLAT_TAG, FlatRow};
pub use frame::{Frame, exchange_background};
pub use image::{Image, Kernel, Method, Plan, Slicing, Starter, TickShape, cell_bytes};
#[cfg(not(accel))]
pub use plain::PlainLine as LineEngine;
pub use row::{Row, RowRef};
pub use tree::{LONGEST_ROW, TreeRow};
