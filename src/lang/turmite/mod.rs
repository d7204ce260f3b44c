//! Turmites: Turing machines on a plane, such as Chris Langton's ant. See `docs/languages/turmite.md`.

mod interpret;
mod lint;
mod lower;
mod parse;
mod syntax;
#[cfg(test)]
mod tests;

use self::syntax::Turmite;
use super::{FrontEnd, Parsed};
use crate::debug::debuggable::Debuggable;
use crate::debug::rulebook::Rulebook;
use crate::lowered::Lowered;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::Setup;
use crate::source::{Diagnostic, Text};

/// Parses `turmite`.
pub fn parse(text: &Text) -> Parsed {
    Ok(Box::new(parse::program(&text.content)?))
}

impl FrontEnd for Turmite {
    fn interpret(&self, setup: &Setup) -> Result<Box<dyn Debuggable>, Fault> {
        interpret::start(self.clone(), setup)
    }

    fn rulebook(&self, text: &Text) -> Rulebook {
        interpret::rulebook(self, text)
    }

    fn lower(&self) -> Lowered {
        lower::lower(self)
    }

    fn input(&self) -> Option<&'static str> {
        None
    }

    fn never_halts(&self) -> bool {
        true
    }

    fn warnings(&self, _: &Text) -> Vec<Diagnostic> {
        lint::lints(self)
    }
}
