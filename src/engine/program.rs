//! A program that has been parsed and checked, before any engine is chosen.

use std::path::PathBuf;
use std::rc::Rc;

use crate::lang::{FrontEnd, Language};
use crate::lowered::Lowered;
use crate::runtime::base::checksum::extend_checksum;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::Format;
use crate::runtime::driver::Header;
use crate::source::{Diagnostic, Text, fence_warning, without_fence};

/// A checked program in some language.
pub struct Program {
    /// What the run loop needs to know.
    pub header: Header,
    /// The parsed program.
    pub front_end: Rc<dyn FrontEnd>,
}

impl Program {
    /// Parses and checks `text`.
    pub fn parse(language: Language, text: &Text) -> Result<Self, Diagnostic> {
        Self::parse_among(language, text, &[])
    }

    /// Parses and checks `text`. A file that it names is looked for in `folders` first.
    pub fn parse_among(language: Language, text: &Text, folders: &[PathBuf]) -> Result<Self, Diagnostic> {
        let front_end = language.parse(text, folders)?;
        // Trailing newlines are left out, since editors add and drop them.
        let add = |sum, text: &Text| extend_checksum(sum, text.content.trim_end_matches('\n').as_bytes());
        let header = Header {
            language: language.name.to_owned(),
            fingerprint: [text].into_iter().chain(front_end.included_file()).fold(0, add),
            input: front_end.input().map(str::to_owned),
            takes_random: front_end.takes_random(),
            never_halts: front_end.never_halts(),
            formats: front_end.formats().to_vec(),
        };
        Ok(Self { header, front_end: front_end.into() })
    }

    /// What seems wrong with the `text` that the program was parsed from, in its order.
    pub fn warnings(&self, text: &Text) -> Vec<Diagnostic> {
        let mut warnings = self.front_end.warnings(&without_fence(text));
        warnings.extend(fence_warning(text));
        warnings.sort_by_key(|warning| warning.span.start);
        warnings
    }

    /// The program's IR, after every pass.
    pub fn optimised_ir(&self) -> Result<Lowered, Fault> {
        self.front_end.lower().optimised()
    }

    /// Whether it is a head on a tape.
    pub fn has_tape(&self) -> bool {
        self.header.formats.contains(&Format::Runs)
    }
}
