//! Runs as pictures and in a terminal. See `docs/how-to/pictures.md`.
//!
//! Both work through [`crate::runtime::base::view::View`] on the compiled code, so neither knows a language.

mod palette;
pub mod picture;
mod sample;
mod subject;
pub mod terminal;

pub use subject::Subject;
