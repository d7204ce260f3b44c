//! Which rule fired, and where. See `docs/how-to/debugging.md`.
//!
//! Compiled code keeps no record of the rules that the author wrote, so all this is asked of the interpreters. Each
//! can write a step into a [`journal::Journal`], naming its rules by their numbers in a [`rulebook::Rulebook`].

pub mod breakpoints;
pub mod debuggable;
pub mod debugger;
pub mod epilogue;
pub mod journal;
pub mod profile;
pub mod rulebook;
mod statistics;
#[cfg(test)]
mod tests;
