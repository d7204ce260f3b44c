//! The intermediate representation that every language is lowered to.
//!
//! A program makes four separate choices: the *space* that holds its cells, the *steps* that make up one tick, the
//! *tables* that those steps look up, and the conditions on which it *halts*. One tick is what users count as a step.
//! [`classify`] says which engine runs a combination.
//!
//! Nothing here knows a source language or the runtime. `docs/internals/ir.md` explains the text form.

pub mod automaton;
pub mod classify;
pub mod decision;
pub mod dense;
pub mod diagram;
pub mod gathered;
mod offset;
mod program;
pub mod rows;
mod space;
pub mod strings;
mod table;
mod text;
pub mod transitions;
mod verify;
pub mod walk;
mod window;

pub use classify::{Classified, classify};
pub use program::{Halt, Program, Step};
pub use space::{Background, Cells, Cycle, Dimensions, Extent, Space};
pub use table::Table;
pub use text::indented;
pub use verify::{check_invariants, verify};
pub use window::Window;
