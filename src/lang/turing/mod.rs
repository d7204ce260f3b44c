//! Turing machines in the busy beaver community's one-line text. See `docs/languages/turing.md`.

mod interpret;
mod lint;
mod lower;
mod parse;
mod syntax;

pub use lower::action;
pub use parse::{parse_standard, resembles_machine};
pub use syntax::{Transition, Turing, halts_only_at_dashes};

use super::{FrontEnd, Parsed, tape};
use crate::debug::debuggable::Debuggable;
use crate::debug::rulebook::Rulebook;
use crate::lowered::Lowered;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::{Format, Setup};
use crate::source::{Diagnostic, Text};

/// Parses `turing`.
pub fn parse(text: &Text) -> Parsed {
    Ok(Box::new(Turing::parse(&text.content)?))
}

impl FrontEnd for Turing {
    fn interpret(&self, setup: &Setup) -> Result<Box<dyn Debuggable>, Fault> {
        let machine = self.clone();
        tape::interpreter(self.notation(), setup, move |state, tape| interpret::step(&machine, state, tape))
    }

    fn rulebook(&self, text: &Text) -> Rulebook {
        interpret::rulebook(self, text)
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
        tape::never_halts(self.names.len(), |state| self.successors(state))
    }

    fn warnings(&self, _text: &Text) -> Vec<Diagnostic> {
        self.warnings.iter().cloned().chain(lint::unreachable_states(self)).collect()
    }
}
