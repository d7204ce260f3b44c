//! The rows as a page of the manual.

use super::DATA;
use super::rows::{Ratio, Row, Rows, Setup};
use super::tables::{TABLES, Table};

const INTRODUCTION: &str = "\
These are all the figures that the benchmark measures. [Performance](performance.md) has a chart of the main ones, describes the
other programs, and says how to repeat the measurements. These are the terms that the tables use:

| Term | Meaning |
|---|---|
| Work | The name of the case. `cargo bench --bench peers -- 'NAME'` runs it again |
| tapelift | The time of the whole process, including compilation |
| Compile | The time to parse and compile, measured in a separate run |
| Memory | tapelift's peak memory |
| Peer | The program that does the same work for comparison |
| Ratio | The peer's time divided by tapelift's. Above 1x tapelift is faster, and a loss is in **bold** |
| Target | The ratio that the project aims for |
| `>` | The run was stopped at a time limit, so the true figure is greater |
| Geometric mean | An average for ratios, in which a win by 2x and a loss by 2x cancel out |
| Leap | To skip steps that repeat, with the same result as taking them. `--leap off` forbids it |
";

/// The columns that hold words. The others hold figures, and are aligned to the right.
const TEXT_COLUMNS: [&str; 2] = ["Peer", "Worst pattern"];

/// The whole page.
pub fn page(rows: &Rows) -> String {
    let mut page = format!("# Benchmark results\n\n<!-- The benchmark writes this page from {DATA}. -->\n\n");
    page += &format!("{INTRODUCTION}\n## The machine\n{}", setups(rows));
    page += "\n## Losses and missed targets\n\n";
    page +=
        "A peer is faster in these cases. [Where we lose](performance.md#where-we-lose) gives the usual reasons.\n\n";
    page += &list(rows, Row::is_loss, |_| false);
    page += "\nThese cases miss their targets or limits:\n\n";
    let mean_misses = |table: &Table| mean(rows, table).is_some_and(|(mean, target)| mean.value < target);
    page += &list(rows, |row| row.misses_target, mean_misses);
    for table in TABLES {
        // An empty table keeps its heading, because other pages link to it.
        let grid = grid(rows, table).unwrap_or("No row of this table has been saved.\n".to_owned());
        page += &format!("\n## {}\n\n{}\n\n{grid}", table.heading, table.guide);
    }
    page
}

fn setups(rows: &Rows) -> String {
    let setups = rows.setups();
    let describe = |(letter, setup): (char, &&Setup)| {
        let lines = Setup::LABELS.iter().zip(&setup.0).map(|(label, value)| format!("- {label}: {}\n", escape(value)));
        let which = match letter {
            'A' if setups.len() == 1 => "Every row was".to_owned(),
            'A' => "The rows come from more than one setup. Those without a mark were".to_owned(),
            _ => format!("The rows marked *(setup {letter})* were"),
        };
        format!("\n{which} measured with:\n\n{}", String::from_iter(lines))
    };
    ('A'..).zip(&setups).map(describe).collect()
}

fn mean(rows: &Rows, table: &Table) -> Option<(Ratio, f64)> {
    rows.mean(table).zip(table.mean_target)
}

/// The names of some rows, and of some tables' means, each table's under a link to it.
fn list(rows: &Rows, lists_row: fn(&Row) -> bool, lists_mean: impl Fn(&Table) -> bool) -> String {
    let mut list = String::new();
    for table in TABLES {
        let names = rows.of(table).filter(|row| lists_row(row)).map(|row| &*row.name);
        let names = names.chain(lists_mean(table).then_some("The geometric mean"));
        let items = String::from_iter(names.map(|name| format!("  - {}\n", escape(name))));
        if !items.is_empty() {
            let anchor = table.heading.to_lowercase().replace([',', '\''], "").replace(' ', "-");
            list += &format!("- [{}](#{anchor})\n{items}", table.heading);
        }
    }
    if list.is_empty() { "- None\n".to_owned() } else { list }
}

/// A table in Markdown, unless it has no rows.
pub fn grid(rows: &Rows, table: &Table) -> Option<String> {
    rows.of(table).next()?;
    let setups = rows.setups();
    let rules = table.columns.iter().map(|title| if TEXT_COLUMNS.contains(title) { "---|" } else { "--:|" });
    let mut grid = format!("| Work | {} |\n|---|{}\n", table.columns.join(" | "), String::from_iter(rules));
    for row in rows.of(table) {
        let other_setup = ('A'..).zip(&setups).skip(1).find(|(_, setup)| ***setup == row.setup);
        let mark = other_setup.map(|(letter, _)| format!(" *(setup {letter})*")).unwrap_or_default();
        let cells = table.columns.iter().zip(&row.cells).map(|(&title, cell)| {
            // A figure and its unit stay on one line.
            let cell = if TEXT_COLUMNS.contains(&title) { escape(cell) } else { cell.replace(' ', "\u{a0}") };
            if title == "Ratio" && row.is_loss() { format!(" **{cell}** |") } else { format!(" {cell} |") }
        });
        grid += &format!("| {}{mark} |{}\n", escape(&row.name), String::from_iter(cells));
    }
    if let Some((mean, target)) = mean(rows, table) {
        grid += &format!("| Geometric mean of these rows | | | | | | {mean} | {target}x |\n");
    }
    Some(grid)
}

/// Text as Markdown, in which only its backquotes have a meaning.
fn escape(text: &str) -> String {
    let (mut escaped, mut is_code) = (String::new(), false);
    for character in text.chars() {
        is_code ^= character == '`';
        if character == '|' || (!is_code && "\\*<[&".contains(character)) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
