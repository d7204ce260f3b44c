//! A compiler from automaton-like esolangs to native code: Canon, Amtu, Turing machines, 2C, CellTail, Didigm and (*U.
//! It also runs Wolfram automata, turmites and Life.
//!
//! Parse a [`Program`], compile it, start a [`Run`], advance it, and read its state:
//!
//! ```
//! use tapelift::{Program, Start, Status};
//!
//! let compiled = Program::parse("turing", "1RB1LB_1LA1RZ")?.compile()?;
//! let mut run = compiled.start(&Start::default())?;
//!
//! assert_eq!(run.advance(2)?, Status::StepLimit);
//! assert_eq!(run.output()?, "1.1\n");
//!
//! assert_eq!(run.advance(100)?, Status::Halted);
//! assert_eq!((run.steps(), run.counts()["1"]), (6, 4));
//! # Ok::<(), tapelift::Error>(())
//! ```

// The code generators still make the kernels that only `accel` asks for.
#![cfg_attr(not(accel), allow(dead_code, unused_imports))]

mod api;
mod cli;
mod codegen;
mod debug;
mod engine;
#[cfg(any(test, feature = "fuzz"))]
#[doc(hidden)]
pub mod fuzz;
mod ir;
mod lang;
mod logic;
mod lowered;
mod passes;
mod platform;
#[path = "../runtime/mod.rs"]
mod runtime;
mod source;
#[cfg(test)]
mod testing;
mod translate;
mod view;

pub use api::{Compiled, Error, Program, Run, Start};
/// The `tapelift` binary's `main`. It is not part of the library's promise.
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use runtime::base::machine::{Head, Status};
