//! The FILE argument: finding its language, reading it and parsing it.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};

use super::Failure;
use super::warnings::Warnings;
use crate::engine::Program;
use crate::lang::{LANGUAGES, Language, life, turing};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::files;
use crate::runtime::base::printable::printable;
use crate::runtime::driver::say;
use crate::source::{Colour, Diagnostic, Text};

/// One program named on the command line.
#[derive(clap::Args)]
pub struct ProgramFile {
    /// The program: a path, - for standard input, or a Turing machine's text
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub path: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

/// How to take a FILE argument.
#[derive(Clone, clap::Args)]
pub struct Reading {
    /// The language, in place of the one that the extension stands for
    #[arg(long, value_name = "LANG", ignore_case = true, value_parser = language_parser())]
    pub lang: Option<Language>,
    /// Take FILE as the program's text, not as a path
    #[arg(short = 'e', long)]
    pub text: bool,
    /// Look here for a Life pattern's rule file, before its own folder and Golly's
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath, value_parser = folder_parser())]
    pub rules: Vec<PathBuf>,
    #[command(flatten)]
    pub warnings: Warnings,
}

/// Parses a `--lang` name.
pub fn language_parser() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(LANGUAGES.iter().map(|language| language.name))
        .try_map(|name| Language::named(&name).ok_or("unknown language"))
}

fn folder_parser() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| if path.is_dir() { Ok(path) } else { Err("it is not a folder") })
}

impl ProgramFile {
    /// Reads and parses the program, showing its warnings or its error.
    pub fn load(&self) -> Result<Program, Failure> {
        self.reading.load(&self.path).map(|(program, _)| program)
    }
}

impl Reading {
    /// Reads and parses a FILE argument, showing its warnings or its error.
    pub fn load(&self, file: &Path) -> Result<(Program, Text), Failure> {
        let (language, text) = self.read(file)?;
        Ok((self.parse(language, &text, file)?, text))
    }

    /// Parses the text of a FILE argument, showing its warnings or its error.
    pub fn parse(&self, language: Language, text: &Text, file: &Path) -> Result<Program, Failure> {
        let program = Program::parse_among(language, text, &self.folders(file));
        let program = program.map_err(|error| show_error(text, &error))?;
        self.warnings.show(&program, text)?;
        Ok(program)
    }

    /// Where to look first for a file that a program names: `--rules`, and then the program's own folder.
    pub fn folders(&self, file: &Path) -> Vec<PathBuf> {
        let own = file.parent().filter(|folder| !self.text && *folder != Path::new(""));
        self.rules.iter().cloned().chain([own.unwrap_or(Path::new(".")).to_owned()]).collect()
    }

    /// Finds the language of a FILE argument and decodes its text.
    pub fn read(&self, file: &Path) -> Result<(Language, Text), Fault> {
        let argument = file.to_string_lossy();
        let is_machine = turing::resembles_machine(&argument) && (self.text || !file.exists());
        let implied =
            if is_machine { Language::named("turing") } else { Language::of_path(file).filter(|_| !self.text) };
        let language = self
            .lang
            .or(implied)
            .ok_or_else(|| life::refuse_by_extension(file).unwrap_or_else(|| unknown_language(&argument)))?;
        if self.text || is_machine {
            return Ok((language, Text::decode("<text>", file.as_os_str().as_encoded_bytes())?));
        }
        let (name, bytes) = files::read(file)?;
        Ok((language, (language.decode)(&name, bytes)?))
    }
}

fn unknown_language(file: &str) -> Fault {
    let row = |language: &Language| format!("\n  {:14} .{}", language.name, language.extensions.join(" ."));
    let rows: String = LANGUAGES.iter().map(row).collect();
    Fault::usage(format!("cannot tell the language of '{}'; give --lang or use an extension:{rows}", printable(file)))
}

/// Shows an error with its source lines.
pub fn show_error(text: &Text, error: &Diagnostic) -> Failure {
    say(error.render(text, Colour::for_stderr()));
    Failure::Shown
}

/// Refuses an output path that names `source`.
pub fn protect_source(source: &Path, output: &Path) -> Result<(), Fault> {
    if files::is_same_file(source, output) {
        return Err(Fault::usage(format!(
            "writing {} would overwrite the source",
            printable(&output.to_string_lossy())
        )));
    }
    Ok(())
}
