//! Reading Golly's pattern files. A file's content decides its format, and a text in no known format is an error.

mod canvas;
mod lines;
mod macrocell;
mod rle;

use std::path::PathBuf;

use self::canvas::PatternFile;
use super::file::{MCELL_REFUSAL, SCRIPT_REFUSAL};
use super::pattern::Pattern;
use crate::source::{Diagnostic, Text};

/// Reads a pattern in any format. A rule file is looked for in `rule_folders`.
pub fn read(text: &Text, rule_folders: &[PathBuf]) -> Result<Pattern, Diagnostic> {
    let source = PatternFile { text, rule_folders };
    let lines = || source.lines().filter(|line| !line.is_empty());
    let comments = || lines().take_while(|line| line.starts_with('#'));
    let first = lines().next().unwrap_or(&text.content[..0]);
    if first.starts_with("[M2]") {
        return macrocell::read(source);
    } else if first.starts_with("#MCell") {
        return Err(source.error(first, MCELL_REFUSAL));
    }
    let Some(data) = lines().find(|line| !line.starts_with('#')) else {
        return Err(source.no_pattern());
    };
    let tags = comments().filter_map(|line| line.split_at_checked("#Life".len()));
    let version = tags.filter(|(tag, _)| tag.eq_ignore_ascii_case("#Life")).map(|(_, rest)| rest.trim()).next();
    let has_runs = |line: &str| line.contains(|c: char| c.is_ascii_digit() || "b$!A".contains(c));
    if rle::is_header(data) {
        rle::read(source)
    } else if version.is_some_and(|version| version.starts_with("1.06")) {
        lines::read_life_106(source)
    } else if version.is_some_and(|version| version.starts_with("1.05")) || comments().any(lines::is_block_start) {
        lines::read_life_105(source)
    } else if ["golly()", "import golly", "from golly", "from glife"].iter().any(|call| text.content.contains(call)) {
        Err(source.error(data, SCRIPT_REFUSAL))
    } else if data.starts_with('!') || data.contains(['O', '*']) {
        lines::read_plaintext(source)
    } else if lines().any(|line| !line.starts_with(['#', '!']) && has_runs(line)) {
        rle::read(source)
    } else {
        lines::read_plaintext(source)
    }
}
