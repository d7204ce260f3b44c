//! Canon, by TheCanon2: one fixed rule, and the program is the first tape. See `docs/languages/canon.md`.

mod interpret;
mod lower;
mod parse;

pub use parse::{Canon, Dialect};

use super::{FrontEnd, Parsed, tape};
use crate::debug::debuggable::Debuggable;
use crate::debug::rulebook::Rulebook;
use crate::lowered::Lowered;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::{Format, Setup};
use crate::source::Text;

/// Parses `canon`.
pub fn parse(text: &Text) -> Parsed {
    Ok(Box::new(Canon::parse(text, Dialect::Script)?))
}

/// Parses `canon-prose`.
pub fn parse_prose(text: &Text) -> Parsed {
    Ok(Box::new(Canon::parse(text, Dialect::Prose)?))
}

impl FrontEnd for Canon {
    fn interpret(&self, setup: &Setup) -> Result<Box<dyn Debuggable>, Fault> {
        let dialect = self.dialect;
        tape::interpreter(self.notation.clone(), setup, move |_, tape| interpret::step(dialect, tape))
    }

    fn rulebook(&self, text: &Text) -> Rulebook {
        interpret::rulebook(text)
    }

    fn lower(&self) -> Lowered {
        lower::lower(self)
    }

    fn input(&self) -> Option<&'static str> {
        Some("a tape, in place of the program's")
    }

    fn takes_random(&self) -> bool {
        true
    }

    fn formats(&self) -> &'static [Format] {
        &[Format::Runs]
    }

    fn never_halts(&self) -> bool {
        true
    }
}
