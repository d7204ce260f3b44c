//! A plane of symbols, all rewritten at once from their eight neighbours.
//!
//! The background is always symbol 0. A state at rest is a [`Contents`], and there are three ways to step it:
//!
//! | Tier | Cells | Kernel |
//! |---|---|---|
//! | scalar | a byte or four each | looks up the cells near a change, one by one |
//! | bit-sliced, in `accel` | a bit in each of up to two planes | a circuit that does hundreds of cells at once |
//! | HashLife, in `accel` | a quadtree | either of those, at its leaves |
//!
//! The kernels come from a [`Rules`]. [`FixedRules`] has those of a table that never changes, and a layer above may
//! supply its own. `docs/internals/plane.md` gives the whole design.

#[cfg(accel)]
pub mod accel;
pub mod block;
mod bounds;
mod cells;
mod contents;
mod fixed;
pub mod grid;
pub mod kernels;
pub mod leaf;
pub mod scalar;
pub mod square;
mod stepper;
mod threads;
mod tree;
mod zones;

#[cfg(accel)]
pub use accel::Engine;

pub use bounds::{Area, Axis, Bounds};
pub use cells::{Cells, FARTHEST, corner};
pub use contents::Contents;
pub use fixed::{FixedRules, Image};
#[cfg(not(accel))]
pub use stepper::PlaneStepper as Engine;
pub use stepper::{Attempt, Optimised, Rules, Settings, Stepped, TierStop};
pub use threads::Threads;
pub use tree::CellTree;
pub use zones::Zones;
