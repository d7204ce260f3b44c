//! The walker engine: a head on an unbounded plane of symbols.
//!
//! A program may also have a *rewrite rule*, which after each step changes cells near those that have just changed.
//! `docs/internals/walker.md` describes the design.

#[cfg(accel)]
mod accel;
mod changes;
mod geometry;
mod grid;
mod image;
mod kernels;
mod state;
mod stepper;
mod tile;
mod trail;

#[cfg(accel)]
pub use accel::AcceleratedWalker as Walker;
pub use geometry::{Area, Point};
pub use grid::SparseGrid;
pub use image::{Image, Push};
pub use kernels::{Event, Kernel, Registers};
pub use state::{HeadState, WalkerState};
#[cfg(not(accel))]
pub use stepper::PlainWalker as Walker;
pub use tile::{Symbol, TILE_SIDE};
pub use trail::{Ray, ShiftLines, Trail};
