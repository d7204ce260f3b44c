//! A document's input and options, as the runtime takes them and as a shell does.

use std::path::Path;

use crate::document::Document;
use crate::lang::Language;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::printable::printable;
use crate::runtime::driver::options::Options;

/// The options that mean something without files, a terminal or compiled code.
const OFFERED: [&str; 5] = ["--steps", "--seed", "--random", "--format", "--max-memory"];

/// The default of `--max-memory`. The page also holds checkpoints, and up to three more copies of the state.
const MAX_MEMORY: usize = 64 << 20;

/// Reads the options, and makes the input INPUT unless the program `reads_stdin`.
pub fn options(document: &Document, reads_stdin: bool) -> Result<Options, Fault> {
    let refuse = |word: &str| {
        Fault::usage(format!("'{}' is not an option here; there are {}", printable(word), OFFERED.join(", ")))
    };
    let words = document.options.split_whitespace();
    let is_offered = |word: &str| OFFERED.contains(&word.split_once('=').map_or(word, |(name, _)| name));
    if let Some(word) = words.clone().find(|word| word.starts_with('-') && !is_offered(word)) {
        return Err(refuse(word));
    }
    let options = Options::parse(words.map(Into::into))?.unwrap_or_default();
    if let Some(word) = &options.input {
        return Err(refuse(&word.to_string_lossy()));
    }
    let input = document.input.as_ref().filter(|_| !reads_stdin).map(Into::into);
    Ok(Options { input, max_memory: options.max_memory.or(Some(MAX_MEMORY)), ..options })
}

/// The shell command that runs the document natively, once it is saved under its name.
pub fn command(document: &Document, reads_stdin: bool) -> String {
    let Document { name, language, input, options, .. } = document;
    let path = if name.starts_with('-') { format!("./{name}") } else { name.clone() };
    let mut words = vec!["tapelift", "run", &path];
    if Language::of_path(Path::new(name)).is_none_or(|implied| implied.name != language) {
        words.extend(["--lang", language]);
    }
    // Options that the page refuses might write a file, and they may have come from someone else's link.
    if self::options(document, reads_stdin).is_ok() {
        words.extend(options.split_whitespace());
    }
    if let Some(input) = input.as_ref().filter(|_| !reads_stdin) {
        words.extend(input.starts_with('-').then_some("--"));
        words.push(input);
    }
    let command = Vec::from_iter(words.into_iter().map(quoted)).join(" ");
    if reads_stdin { format!("printf %s {} | {command}", quoted(input.as_deref().unwrap_or(""))) } else { command }
}

/// `word` as a POSIX shell reads it.
fn quoted(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_.,/".contains(c)) {
        return word.to_owned();
    }
    let escape = |c: char| match c {
        '\'' => r"'\''".to_owned(),
        // A terminal acts on these when they are pasted, even within quotes.
        _ if c.is_control() && c != '\n' => {
            let octal = String::from_iter(c.to_string().bytes().map(|byte| format!("\\{byte:03o}")));
            format!("'\"$(printf '{octal}')\"'")
        }
        _ => c.to_string(),
    };
    format!("'{}'", String::from_iter(word.chars().map(escape)))
}
