//! Didigm, Chris Pressey's cellular automaton whose rules are patterns in its own playfield.
//! See `docs/languages/didigm.md`.

mod interpret;
mod lint;
mod lower;
mod magic;
mod parse;
mod places;
mod salles;
#[cfg(test)]
mod tests;

use super::{FrontEnd, Parsed};
use crate::debug::debuggable::Debuggable;
use crate::debug::rulebook::Rulebook;
use crate::lowered::Lowered;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::Setup;
use crate::runtime::notation::plane::DidigmNotation;
use crate::source::{Diagnostic, Text};

/// A Didigm program is nothing but its number of colours and its playfield.
struct Didigm {
    notation: DidigmNotation,
}

/// Parses `didigm`.
pub fn parse(text: &Text) -> Parsed {
    Ok(Box::new(Didigm { notation: parse::file(text)? }))
}

impl FrontEnd for Didigm {
    fn interpret(&self, setup: &Setup) -> Result<Box<dyn Debuggable>, Fault> {
        interpret::start(&self.notation, setup)
    }

    fn rulebook(&self, text: &Text) -> Rulebook {
        salles::rulebook(&self.notation, text)
    }

    fn answers_why(&self) -> bool {
        true
    }

    fn lower(&self) -> Lowered {
        lower::lower(&self.notation)
    }

    fn input(&self) -> Option<&'static str> {
        None
    }

    fn warnings(&self, text: &Text) -> Vec<Diagnostic> {
        lint::lints(&self.notation, text)
    }
}
