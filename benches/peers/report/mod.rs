//! The measured rows, and the page and the chart that are made from them. Nothing here runs a program.

pub mod chart;
pub mod page;
pub mod rows;
pub mod tables;

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use rows::Rows;

/// The saved rows. This path and the next two are from the repository's root.
pub const DATA: &str = "benches/results.tsv";
/// The page of tables.
pub const PAGE: &str = "docs/reference/results.md";
/// The chart.
pub const CHART: &str = "docs/reference/speed.svg";

/// The rows that earlier runs saved in the repository at `root`.
pub fn load(root: &Path) -> Rows {
    match fs::read_to_string(root.join(DATA)) {
        Ok(text) => text.parse().unwrap_or_else(|cause| panic!("{DATA}: {cause}")),
        Err(cause) if cause.kind() == ErrorKind::NotFound => Rows::default(),
        Err(cause) => panic!("{DATA}: {cause}"),
    }
}

/// Writes the rows, the page and the chart.
pub fn save(root: &Path, rows: &Rows) {
    for (path, text) in [(DATA, rows.to_string()), (PAGE, page::page(rows)), (CHART, chart::chart(rows))] {
        // A run that is interrupted must not leave half a file.
        let draft = root.join(path).with_extension("draft");
        let written = fs::write(&draft, text).and_then(|()| fs::rename(&draft, root.join(path)));
        written.unwrap_or_else(|cause| panic!("{path}: {cause}"));
    }
}
