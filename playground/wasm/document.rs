//! A program with its input and options, as the page holds it.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::lang::{LANGUAGES, Language, life};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::printable::printable;
use crate::source::Text;

/// All that decides a run.
#[derive(Deserialize, Serialize)]
pub struct Document {
    /// The file's name.
    pub name: String,
    /// The `--lang` name.
    pub language: String,
    pub source: String,
    /// INPUT, or standard input if the program reads that.
    pub input: Option<String>,
    /// Options of `tapelift run`, with spaces between the words.
    pub options: String,
}

impl Document {
    pub fn language(&self) -> Result<Language, Fault> {
        language_named(&self.language)
    }

    pub fn text(&self) -> Text {
        Text::new(&self.name, &self.source)
    }
}

/// Decodes a file as the command line does. Without a `language`, its extension decides.
pub fn open(name: String, language: Option<&str>, bytes: Vec<u8>) -> Result<Document, Fault> {
    let language = language.map_or_else(|| language_of_file(&name), language_named)?;
    let source = (language.decode)(&name, bytes)?.content;
    // The text is no longer compressed, and will be saved so.
    let name = name.strip_suffix(".gz").unwrap_or(&name).to_owned();
    Ok(Document { name, language: language.name.to_owned(), source, input: None, options: String::new() })
}

fn language_named(name: &str) -> Result<Language, Fault> {
    Language::named(name).ok_or_else(|| Fault::new(format!("there is no language '{}'", printable(name))))
}

fn language_of_file(name: &str) -> Result<Language, Fault> {
    let unknown = || {
        let mut extensions = Vec::from_iter(LANGUAGES.iter().map(|language| language.extensions[0]));
        extensions.dedup();
        let (name, extensions) = (printable(name), extensions.join(" ."));
        Fault::new(format!("cannot tell the language of '{name}'; paste its text, or use an extension: .{extensions}"))
    };
    let path = Path::new(name);
    Language::of_path(path).ok_or_else(|| life::refuse_by_extension(path).unwrap_or_else(unknown))
}
