//! Which cases a run measures, and what becomes of their rows: they are printed, and with `--save` also saved.

use std::ffi::OsStr;
use std::path::Path;
use std::{env, process};

use crate::report::rows::{Row, Rows, Setup};
use crate::report::tables::{TABLES, Table};
use crate::report::{self, page};
use crate::setup;

const USAGE: &str = "usage: cargo bench --bench peers -- [--save [--resume]] [WORD | ^WORD]...";

/// The repository's root.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The rows of a run.
pub struct Record {
    /// A case's name must hold one of these, unless there are none.
    asked: Vec<String>,
    /// It must hold none of these.
    barred: Vec<String>,
    /// Whether to skip a case whose saved row has this run's setup.
    resumes: bool,
    is_against_baseline: bool,
    setup: Setup,
    measured: Rows,
    /// With `--save`, the rows of this run and of earlier ones.
    saved: Option<Rows>,
}

impl Record {
    /// Reads the command line, and exits if it is wrong.
    pub fn new(tapelift: &OsStr, is_against_baseline: bool) -> Self {
        let refuse = |cause: &str| -> ! {
            eprintln!("{cause}\n{USAGE}");
            process::exit(2)
        };
        let (mut asked, mut barred, mut saves, mut resumes) = (Vec::new(), Vec::new(), false, false);
        for argument in env::args().skip(1) {
            match &*argument {
                "--save" => saves = true,
                "--resume" => resumes = true,
                // Cargo adds this one.
                "--bench" => {}
                option if option.starts_with("--") => refuse(&format!("there is no option {option}")),
                word if word.starts_with('^') => barred.push(word[1..].to_lowercase()),
                word => asked.push(word.to_lowercase()),
            }
        }
        if saves && is_against_baseline {
            refuse("ratios to TAPELIFT_BASELINE cannot be saved");
        } else if resumes && !saves {
            refuse("--resume needs --save");
        }
        let (setup, saved) = (setup::detect(tapelift), saves.then(|| report::load(root())));
        Self { asked, barred, resumes, is_against_baseline, setup, measured: Rows::default(), saved }
    }

    /// Whether the case called `name` is to run.
    pub fn wants(&self, name: &str) -> bool {
        let holds = |word: &String| name.to_lowercase().contains(word);
        let saved = self.saved.as_ref().and_then(|rows| rows.named(name));
        let is_done = self.resumes && saved.is_some_and(|row| row.setup == self.setup);
        (self.asked.is_empty() || self.asked.iter().any(holds)) && !self.barred.iter().any(holds) && !is_done
    }

    /// Takes a measured row. It is saved at once, so that an interrupted run loses nothing.
    pub fn add(&mut self, table: &'static Table, name: &str, cells: Vec<String>, misses_target: bool) {
        assert_eq!(cells.len(), table.columns.len(), "{name}: the cells do not fit the table");
        assert!(self.measured.named(name).is_none(), "two cases are called {name}");
        eprintln!("{name} | {}", cells.join(" | "));
        let row = Row { table, name: name.to_owned(), cells, misses_target, setup: self.setup.clone() };
        // A row whose peer is not installed must not replace one that has a ratio.
        let lacks_peer = row.cell("Ratio") == Some("");
        if let Some(saved) = self.saved.as_mut().filter(|_| !lacks_peer) {
            saved.put(row.clone(), self.measured.of(table).last().map(|previous| &*previous.name));
            report::save(root(), saved);
        }
        self.measured.put(row, None);
    }

    /// Prints this run's tables, and the cases that miss their targets.
    pub fn finish(self) {
        // The tables' headings and the targets of their means are about peers.
        for table in TABLES.into_iter().filter(|_| !self.is_against_baseline) {
            if let Some(grid) = page::grid(&self.measured, table) {
                println!("\n## {}\n\n{}", table.heading, grid.trim_end());
            }
        }
        println!("\nRows measured: {}. Every answer was checked.", self.measured.iter().count());
        self.measured.iter().filter(|row| row.misses_target).for_each(|row| println!("Below its target: {}", row.name));
        if let Some(saved) = self.saved {
            report::save(root(), &saved);
            let others = saved.iter().filter(|row| row.setup != self.setup).count();
            println!("Wrote {} and {}. Rows from other setups: {others}.", report::PAGE, report::CHART);
        }
    }
}
