//! What every language provides once its text is parsed.

use crate::debug::debuggable::Debuggable;
use crate::debug::rulebook::Rulebook;
use crate::lowered::Lowered;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::{Format, Setup};
use crate::source::{Diagnostic, Text};

/// A checked program, or its first error.
pub type Parsed = Result<Box<dyn FrontEnd>, Diagnostic>;

/// A parsed and checked program.
pub trait FrontEnd {
    /// Starts the interpreter.
    fn interpret(&self, setup: &Setup) -> Result<Box<dyn Debuggable>, Fault>;

    /// The rules of the program, whose source is `text`, as its interpreter numbers them.
    fn rulebook(&self, text: &Text) -> Rulebook;

    /// Translates the program to IR, and gives its notation beside it.
    fn lower(&self) -> Lowered;

    /// What INPUT means, as in "INPUT is a tape", or `None` if the program takes none.
    fn input(&self) -> Option<&'static str>;

    /// Whether the program reads standard input in place of INPUT.
    #[allow(dead_code, reason = "the playground asks, since it has one box for both")]
    fn reads_stdin(&self) -> bool {
        false
    }

    /// Whether `--random` can make a first state.
    fn takes_random(&self) -> bool {
        false
    }

    /// Whether the text alone shows that no run can end.
    fn never_halts(&self) -> bool {
        false
    }

    /// Whether its interpreter can say why a cell matches no rule.
    fn answers_why(&self) -> bool {
        false
    }

    /// What `--format` may ask for.
    fn formats(&self) -> &'static [Format] {
        &[]
    }

    /// Another file that is part of the program. A snapshot is tied to it too.
    fn included_file(&self) -> Option<&Text> {
        None
    }

    /// What seems wrong with the program, whose source is `text`. Every run pays for this, so it must be quick.
    fn warnings(&self, _text: &Text) -> Vec<Diagnostic> {
        Vec::new()
    }
}
