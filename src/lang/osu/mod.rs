//! (*U, or OSU, by Yayimhere: a pointer pushes mirrors, and letters copy themselves across them.
//! See `docs/languages/osu.md`.

mod interpret;
mod lint;
mod lower;
mod parse;
mod pointer;
#[cfg(test)]
mod tests;

use self::parse::{FIXED_SYMBOLS, Osu};
use self::pointer::{HEADINGS, Pointer, START};
use super::{FrontEnd, Parsed};
use crate::debug::debuggable::Debuggable;
use crate::debug::rulebook::Rulebook;
use crate::lowered::Lowered;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::Setup;
use crate::runtime::notation::walker::osu::{ControlState, Glyph, OsuNotation};
use crate::source::{Diagnostic, Fence, Text};

impl Osu {
    fn notation(&self) -> OsuNotation {
        let glyph = |&written: &char| Glyph { written, printed: if written == 'λ' { '\n' } else { written } };
        let states = (0..Pointer::STATES).map(|number| {
            let Pointer { heading, has_reflected } = Pointer::numbered(number);
            let reflected = if has_reflected { " after a reflection" } else { "" };
            ControlState { name: format!("heading {}{reflected}", HEADINGS[number as usize % 4].1), heading }
        });
        let glyphs = FIXED_SYMBOLS.iter().chain(&self.letters).map(glyph).collect();
        OsuNotation { glyphs, states: states.collect(), text: self.text.clone(), start: START }
    }
}

/// Parses `osu`. The grid is what lies inside `fence`, if there is one.
pub fn parse(text: &Text, fence: Option<Fence>) -> Parsed {
    let (span, indent) = fence.map_or((0..text.content.len(), 0), |fence| (fence.inside(text), fence.indent));
    Ok(Box::new(parse::program(text, span, indent)?))
}

impl FrontEnd for Osu {
    fn interpret(&self, setup: &Setup) -> Result<Box<dyn Debuggable>, Fault> {
        interpret::start(self.notation(), setup)
    }

    fn rulebook(&self, text: &Text) -> Rulebook {
        interpret::rulebook(text)
    }

    fn lower(&self) -> Lowered {
        lower::lower(self.notation())
    }

    fn input(&self) -> Option<&'static str> {
        None
    }

    fn warnings(&self, text: &Text) -> Vec<Diagnostic> {
        lint::lints(self, text)
    }
}
