//! Amtu, TheCanon2's notation for Turing machines over blank, `0` and `1`. See `docs/languages/amtu.md`.

mod interpret;
mod layout;
mod lint;
mod lower;
mod parse;
mod syntax;

pub use parse::{MAX_ACTION_LENGTH, MAX_COMMANDS};
use syntax::Amtu;

use super::{FrontEnd, Parsed, tape};
use crate::debug::debuggable::Debuggable;
use crate::debug::rulebook::Rulebook;
use crate::lowered::Lowered;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::{Format, Setup};
use crate::source::{Diagnostic, Text};

/// Parses `amtu`.
pub fn parse(text: &Text) -> Parsed {
    Ok(Box::new(Amtu { states: parse::program(text)?.into() }))
}

impl FrontEnd for Amtu {
    fn interpret(&self, setup: &Setup) -> Result<Box<dyn Debuggable>, Fault> {
        let states = self.states.clone();
        tape::interpreter(self.notation(), setup, move |state, tape| interpret::step(&states, state, tape))
    }

    fn rulebook(&self, text: &Text) -> Rulebook {
        interpret::rulebook(&self.states, text)
    }

    fn lower(&self) -> Lowered {
        lower::lower(self)
    }

    fn input(&self) -> Option<&'static str> {
        Some("a tape")
    }

    fn formats(&self) -> &'static [Format] {
        &[Format::Runs]
    }

    fn never_halts(&self) -> bool {
        tape::never_halts(self.states.len(), |state| self.states[state].successors())
    }

    fn warnings(&self, text: &Text) -> Vec<Diagnostic> {
        lint::lints(&self.states, text)
    }
}
