//! Measured rows, and the text in which they are saved.
//!
//! Fields are separated by tabs. A line is either a row (its table's key, its name, `miss` or `ok`, and its cells)
//! or the word `setup` and a [`Setup`], which holds for the rows that follow.

use std::cmp::Reverse;
use std::fmt::{self, Display};
use std::str::FromStr;

use super::tables::{TABLES, Table};

/// Where and how a row was measured: a value for each of [`Setup::LABELS`].
#[derive(Clone, PartialEq)]
pub struct Setup(pub [String; 6]);

impl Setup {
    /// What each value describes.
    pub const LABELS: [&str; 6] = ["Processor", "Vector width", "System", "tapelift", "Peers", "Timing"];
}

/// A peer's time divided by tapelift's.
#[derive(Clone, Copy)]
pub struct Ratio {
    pub value: f64,
    /// Whether the peer was stopped, so that the true ratio is greater.
    pub is_lower_bound: bool,
}

impl Display for Ratio {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let digits = if self.value < 2.0 { 2 } else { usize::from(self.value < 100.0) };
        write!(out, "{}{:.digits$}x", if self.is_lower_bound { ">" } else { "" }, self.value)
    }
}

/// One row of a table.
#[derive(Clone)]
pub struct Row {
    pub table: &'static Table,
    /// The case's name, which no other row has.
    pub name: String,
    /// A cell for each of the table's columns.
    pub cells: Vec<String>,
    pub misses_target: bool,
    pub setup: Setup,
}

impl Row {
    /// The cell under a column's title.
    pub fn cell(&self, title: &str) -> Option<&str> {
        Some(&self.cells[self.table.columns.iter().position(|&column| column == title)?])
    }

    /// The ratio as the table shows it.
    pub fn ratio(&self) -> Option<Ratio> {
        let text = self.cell("Ratio")?.strip_suffix('x')?;
        Some(Ratio { value: text.trim_start_matches('>').parse().ok()?, is_lower_bound: text.starts_with('>') })
    }

    /// Whether a peer is faster.
    pub fn is_loss(&self) -> bool {
        self.table.has_rivals && self.ratio().is_some_and(|ratio| ratio.value < 1.0)
    }
}

/// Rows in the order in which tables show them.
#[derive(Default)]
pub struct Rows(Vec<Row>);

impl Rows {
    pub fn iter(&self) -> impl Iterator<Item = &Row> {
        self.0.iter()
    }

    /// The rows of one table.
    pub fn of(&self, table: &Table) -> impl Iterator<Item = &Row> {
        self.iter().filter(move |row| row.table.key == table.key)
    }

    pub fn named(&self, name: &str) -> Option<&Row> {
        self.iter().find(|row| row.name == name)
    }

    /// Replaces the row of the same name. If there is none, the row goes after the one called `previous`, or last.
    pub fn put(&mut self, row: Row, previous: Option<&str>) {
        let place = |name: &str| self.iter().position(|known| known.name == name);
        match (place(&row.name), previous.and_then(place)) {
            (Some(index), _) => self.0[index] = row,
            (None, Some(index)) => self.0.insert(index + 1, row),
            (None, None) => self.0.push(row),
        }
    }

    /// The geometric mean of a table's ratios.
    pub fn mean(&self, table: &Table) -> Option<Ratio> {
        let ratios = Vec::from_iter(self.of(table).filter_map(Row::ratio));
        let value = (ratios.iter().map(|ratio| ratio.value.ln()).sum::<f64>() / ratios.len() as f64).exp();
        (!ratios.is_empty()).then(|| Ratio { value, is_lower_bound: ratios.iter().any(|ratio| ratio.is_lower_bound) })
    }

    /// Each setup once, starting with the one that has the most rows.
    pub fn setups(&self) -> Vec<&Setup> {
        let mut setups = Vec::new();
        for row in self.iter() {
            if !setups.contains(&&row.setup) {
                setups.push(&row.setup);
            }
        }
        setups.sort_by_key(|&setup| Reverse(self.iter().filter(|row| row.setup == *setup).count()));
        setups
    }

    fn read_line(&mut self, line: &str, setup: &mut Option<Setup>) -> Result<(), &'static str> {
        let owned = |fields: &[&str]| Vec::from_iter(fields.iter().map(|&field| field.to_owned()));
        match Vec::from_iter(line.split('\t'))[..] {
            ["setup", ref values @ ..] => {
                *setup = Some(Setup(owned(values).try_into().or(Err("the setup has the wrong number of values"))?));
            }
            [key, name, verdict @ ("miss" | "ok"), ref cells @ ..] => {
                let table = TABLES.into_iter().find(|table| table.key == key).ok_or("there is no such table")?;
                if cells.len() != table.columns.len() {
                    return Err("the row has the wrong number of cells");
                } else if self.named(name).is_some() {
                    return Err("an earlier row has the same name");
                }
                let (name, setup) = (name.to_owned(), setup.clone().ok_or("no setup comes before this row")?);
                self.0.push(Row { table, name, cells: owned(cells), misses_target: verdict == "miss", setup });
            }
            _ => return Err("this is neither a row nor a setup"),
        }
        Ok(())
    }
}

impl FromStr for Rows {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut rows, mut setup) = (Self::default(), None);
        for (number, line) in (1..).zip(text.lines()) {
            rows.read_line(line, &mut setup).map_err(|cause| format!("line {number}: {cause}"))?;
        }
        Ok(rows)
    }
}

impl Display for Rows {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut setup = None;
        for row in TABLES.into_iter().flat_map(|table| self.of(table)) {
            if setup.replace(&row.setup) != Some(&row.setup) {
                writeln!(out, "setup\t{}", row.setup.0.join("\t"))?;
            }
            let verdict = if row.misses_target { "miss" } else { "ok" };
            writeln!(out, "{}\t{}\t{verdict}\t{}", row.table.key, row.name, row.cells.join("\t"))?;
        }
        Ok(())
    }
}
