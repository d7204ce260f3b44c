//! One-dimensional cellular automata, named by their Wolfram codes. See `docs/languages/wolfram.md`.

mod automaton;
pub mod code;
mod interpret;
mod lower;
mod parse;
#[cfg(test)]
mod tests;

pub use automaton::Wolfram;

use super::front_end::{FrontEnd, Parsed};
use crate::debug::debuggable::Debuggable;
use crate::debug::rulebook::Rulebook;
use crate::lowered::Lowered;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::Setup;
use crate::source::Text;

/// Parses `wolfram`.
pub fn parse(text: &Text) -> Parsed {
    Ok(Box::new(Wolfram::parse(text)?))
}

impl FrontEnd for Wolfram {
    fn interpret(&self, setup: &Setup) -> Result<Box<dyn Debuggable>, Fault> {
        interpret::start(self, setup)
    }

    fn rulebook(&self, text: &Text) -> Rulebook {
        interpret::rulebook(self, text)
    }

    fn lower(&self) -> Lowered {
        lower::lower(self)
    }

    fn input(&self) -> Option<&'static str> {
        Some("a first row")
    }

    fn takes_random(&self) -> bool {
        true
    }

    fn never_halts(&self) -> bool {
        true
    }
}
