//! Runs as pictures and in a terminal. See `docs/how-to/pictures.md`.
//!
//! Both work through [`crate::runtime::base::view::View`] on the compiled code, so neither knows a language.
//!
//! The playground shares the files beside this one, so they use neither the JIT nor the terminal.

mod debug_run;
mod inspector;
mod palette;
pub mod picture;
mod sample;
mod subject;
pub mod terminal;
mod timeline;

pub use subject::Subject;

use crate::engine::{Jit, Program};
use crate::runtime::base::fault::Fault;
use crate::runtime::driver::options::Options;

/// Compiles `program`, to be shown from the first state that `options` name.
pub fn compile(program: &Program, options: &Options) -> Result<Subject, Fault> {
    let jit = Jit::new(program.optimised_ir()?)?;
    Subject::new(&program.header, options, move |setup| jit.start(setup))
}
