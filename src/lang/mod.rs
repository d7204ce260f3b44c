//! The front ends, and the one list of languages.
//!
//! Each language has a parser, an interpreter and a lowering. The interpreter runs the parsed program,
//! never the IR, and shares no stepping code with the runtime, so it can judge the compiler.

pub mod amtu;
pub mod canon;
pub mod celltail;
pub mod didigm;
mod front_end;
pub mod life;
pub mod osu;
mod tape;
pub mod turing;
pub mod turmite;
pub mod two_c;
pub mod wolfram;

use std::path::{Path, PathBuf};

pub use front_end::{FrontEnd, Parsed};

use crate::runtime::base::fault::Fault;
use crate::source::{Fence, Text, without_fence};

/// Every language. Of those that share an extension, the first is its default.
pub const LANGUAGES: &[Language] = &[
    Language::new("canon", &["canon"], canon::parse),
    Language::new("canon-prose", &["canon"], canon::parse_prose),
    Language::new("amtu", &["amtu"], amtu::parse),
    Language::new("turing", &["tm"], turing::parse).listed_as(ListEntry::TuringMachine),
    Language::new("2c", &["2c"], two_c::parse),
    Language::new("consistent-2c", &["2c"], two_c::parse_consistent),
    Language::new("01-2c", &["2c"], two_c::parse_binary),
    Language::new("ignorant-2c", &["i2c"], two_c::parse_ignorant),
    Language::new("celltail", &["ct"], celltail::parse),
    Language::new("didigm", &["didigm"], didigm::parse),
    Language::with_parser("osu", &["osu"], Parser::Grid(osu::parse)),
    Language::new("wolfram", &["wolfram"], wolfram::parse).listed_as(ListEntry::BeforeComment),
    Language::new("turmite", &["turmite"], turmite::parse).listed_as(ListEntry::BeforeComment),
    Language {
        name: "life",
        extensions: life::EXTENSIONS,
        decode: life::decode,
        list_entry: ListEntry::WholeLine,
        parser: Parser::WithFolders(life::parse),
    },
];

/// A source language.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    /// The `--lang` name.
    pub name: &'static str,
    /// The file extensions, each without its first period. The usual one is first.
    pub extensions: &'static [&'static str],
    /// Turns a file, given its name and its bytes, into text.
    pub decode: fn(&str, Vec<u8>) -> Result<Text, Fault>,
    /// How a program stands on one line of a list.
    pub list_entry: ListEntry,
    parser: Parser,
}

/// Which part of a line in a `batch` list is the program.
#[derive(Clone, Copy, Debug)]
pub enum ListEntry {
    /// All of it, since `#` may be part of a program.
    WholeLine,
    /// What comes before any `#`.
    BeforeComment,
    /// A machine for [`turing::parse_standard`] or [`turing::Turing::parse_with_end`], which finds where it ends.
    TuringMachine,
}

#[derive(Clone, Copy, Debug)]
enum Parser {
    /// For programs that are whole in one text.
    Alone(fn(&Text) -> Parsed),
    /// For programs in which a character's line and column matter, so that a fence cannot just be made blank.
    Grid(fn(&Text, Option<Fence>) -> Parsed),
    /// For programs that may name another file, which is looked for in some folders.
    WithFolders(fn(&Text, &[PathBuf]) -> Parsed),
}

impl Language {
    /// A language whose files are UTF-8 or UTF-16.
    const fn new(name: &'static str, extensions: &'static [&'static str], parse: fn(&Text) -> Parsed) -> Self {
        Self::with_parser(name, extensions, Parser::Alone(parse))
    }

    const fn with_parser(name: &'static str, extensions: &'static [&'static str], parser: Parser) -> Self {
        let list_entry = ListEntry::WholeLine;
        Self { name, extensions, decode: |name, bytes| Text::decode(name, bytes), list_entry, parser }
    }

    const fn listed_as(self, list_entry: ListEntry) -> Self {
        Self { list_entry, ..self }
    }

    /// Parses and checks a program, without any Markdown fence. A file that it names is looked for in `folders` first.
    pub fn parse(self, text: &Text, folders: &[PathBuf]) -> Parsed {
        let parsed = match self.parser {
            Parser::Alone(parse) => parse(&without_fence(text)),
            Parser::Grid(parse) => parse(text, Fence::find(text)),
            Parser::WithFolders(parse) => parse(&without_fence(text), folders),
        };
        parsed.map_err(|error| error.with_stray_fence(text))
    }

    /// The language with this `--lang` name.
    pub fn named(name: &str) -> Option<Self> {
        LANGUAGES.iter().copied().find(|language| language.name.eq_ignore_ascii_case(name))
    }

    /// The language that a file's extension stands for.
    pub fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        let has = |extension: &&str| name.strip_suffix(&format!(".{extension}")).is_some_and(|stem| !stem.is_empty());
        LANGUAGES.iter().copied().find(|language| language.extensions.iter().any(has))
    }
}
