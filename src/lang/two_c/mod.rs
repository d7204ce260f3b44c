//! 2C, ais523's string-rewriting automaton, and its three dialects. See `docs/languages/2c.md`.

mod check;
mod interpret;
mod lint;
mod lower;
mod parse;
mod syntax;
#[cfg(test)]
pub mod tests;

use std::collections::BTreeSet;

pub use parse::{MAX_CHARACTERS, MAX_RULES, MAX_SEARCH_LENGTH};
pub use syntax::{Dialect, HALT, Rule, TwoC};

use super::{FrontEnd, Parsed};
use crate::debug::debuggable::Debuggable;
use crate::debug::rulebook::Rulebook;
use crate::lowered::Lowered;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::Setup;
use crate::source::{Diagnostic, Text};

impl TwoC {
    /// Parses and checks a program.
    pub fn parse(dialect: Dialect, text: &Text) -> Result<Self, Diagnostic> {
        let mut rules = parse::program(text, dialect)?;
        let warnings = check::check(text, dialect, &mut rules)?;
        let mentioned = rules.iter().flat_map(|rule| rule.search.iter().copied().chain([rule.replacement]));
        // Most mentions are of a character seen lately, and so need no search.
        let (mut others, mut recent) = (BTreeSet::new(), ['0'; 256]);
        let is_fresh =
            |&character: &char| std::mem::replace(&mut recent[character as usize % 256], character) != character;
        others.extend(mentioned.filter(is_fresh).filter(|character| !matches!(*character, '0' | '1' | HALT)));
        Ok(Self { dialect, alphabet: ['0', '1'].into_iter().chain(others).collect(), rules, warnings })
    }
}

/// Parses `2c`.
pub fn parse(text: &Text) -> Parsed {
    Ok(Box::new(TwoC::parse(Dialect::Full, text)?))
}

/// Parses `consistent-2c`.
pub fn parse_consistent(text: &Text) -> Parsed {
    Ok(Box::new(TwoC::parse(Dialect::Consistent, text)?))
}

/// Parses `01-2c`.
pub fn parse_binary(text: &Text) -> Parsed {
    Ok(Box::new(TwoC::parse(Dialect::Binary, text)?))
}

/// Parses `ignorant-2c`.
pub fn parse_ignorant(text: &Text) -> Parsed {
    Ok(Box::new(TwoC::parse(Dialect::Ignorant, text)?))
}

impl FrontEnd for TwoC {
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
        Some("a first state")
    }

    fn warnings(&self, text: &Text) -> Vec<Diagnostic> {
        [self.warnings.clone(), lint::lints(self, text)].concat()
    }
}
