//! CellTail, mousetail's language of cells that pass values to their neighbours. See `docs/languages/celltail.md`.

mod check;
mod interpret;
mod lex;
mod lint;
mod lower;
mod matcher;
mod parse;
mod settings;
mod syntax;
#[cfg(test)]
mod tests;
mod value;
mod why;

use std::rc::Rc;

use syntax::CellTail;

use super::{FrontEnd, Parsed};
use crate::debug::debuggable::Debuggable;
use crate::debug::rulebook::Rulebook;
use crate::lowered::Lowered;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::Setup;
use crate::runtime::notation::terms::{Format, Source};
use crate::source::{Diagnostic, Text};

/// Parses and checks a program.
pub fn parse(text: &Text) -> Parsed {
    let (mut program, names) = parse::program(text)?;
    check::check(&mut program, &names, &text.content)?;
    Ok(Box::new(Rc::new(program)))
}

impl FrontEnd for Rc<CellTail> {
    fn interpret(&self, setup: &Setup) -> Result<Box<dyn Debuggable>, Fault> {
        interpret::start(self.clone(), setup)
    }

    fn rulebook(&self, text: &Text) -> Rulebook {
        interpret::rulebook(self, text)
    }

    fn answers_why(&self) -> bool {
        true
    }

    fn lower(&self) -> Lowered {
        lower::lower(self)
    }

    fn input(&self) -> Option<&'static str> {
        Some(match self.notation.input {
            Source::Argument { format: Format::Characters } => "a text",
            Source::Argument { format: Format::Numbers } => "numbers with commas between them",
            Source::Stdin { .. } => "ignored, since the program reads standard input",
            Source::Fixed { .. } => "ignored, since the program has its own",
        })
    }

    fn reads_stdin(&self) -> bool {
        matches!(self.notation.input, Source::Stdin { .. })
    }

    fn warnings(&self, _: &Text) -> Vec<Diagnostic> {
        lint::lints(self)
    }
}
