//! Conway's Life and its relatives, in the pattern files of Golly. See `docs/languages/life.md`.

mod file;
mod grid;
mod interpret;
mod lower;
mod pattern;
mod read;
pub mod rule;
mod rule_search;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

pub use file::{decode, refuse_by_extension};
pub use pattern::Pattern;
pub use read::read;
pub use rule::Rule;

use super::{FrontEnd, Parsed};
use crate::debug::debuggable::Debuggable;
use crate::debug::rulebook::Rulebook;
use crate::lowered::Lowered;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::{Format, Setup};
use crate::source::{Diagnostic, Text};

/// The extensions of pattern files. The content decides the format.
pub const EXTENSIONS: &[&str] =
    &["rle", "mc", "cells", "lif", "life", "rle.gz", "mc.gz", "cells.gz", "lif.gz", "life.gz"];

/// Parses `life`. A rule file is looked for in `rule_folders`, and then in Golly's.
pub fn parse(text: &Text, rule_folders: &[PathBuf]) -> Parsed {
    Ok(Box::new(read(text, rule_folders)?))
}

impl FrontEnd for Pattern {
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
        None
    }

    fn takes_random(&self) -> bool {
        true
    }

    fn never_halts(&self) -> bool {
        true
    }

    fn formats(&self) -> &'static [Format] {
        &[Format::Rle, Format::Macrocell]
    }

    fn included_file(&self) -> Option<&Text> {
        self.rule_source.as_ref().map(|source| &source.text)
    }

    fn warnings(&self, _: &Text) -> Vec<Diagnostic> {
        self.warnings.clone()
    }
}
