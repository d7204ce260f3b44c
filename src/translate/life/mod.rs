//! A Life-like pattern as a Didigm playfield: the rule as salles in le ciel, the cells in la terre.
//!
//! Nothing in la terre has its magic colour, so le ciel never changes.

use std::convert::Infallible;
use std::iter::repeat_n;

use super::{Translated, reserve};
use crate::lang::life::{Pattern, Rule};
use crate::runtime::base::os::files::MAX_FILE_BYTES;
use crate::runtime::base::quantity::show_count;
use crate::source::Diagnostic;

/// Dead rows between the horizon and the pattern, unless the user says otherwise.
pub const DEFAULT_MARGIN: u64 = 1024;

const RUN_IT: &str = "`tapelift run` runs the pattern itself, for any number of generations";

const MAGIC: char = '0';
const ALIVE: char = '1';
const DEAD: char = '2';
/// The fill of le ciel.
const SKY: char = '3';

/// Salles side by side. A printed playfield is as wide as its widest part, so they are stacked.
const SALLES_PER_BAND: usize = 16;

/// Four rows: the magic colour and the destination, above a neighbourhood.
type Salle = [[char; 3]; 4];

fn colour(is_alive: bool) -> char {
    if is_alive { ALIVE } else { DEAD }
}

/// Translates a pattern of two states, and puts its first row `margin` rows below the horizon.
pub fn to_didigm(pattern: &Pattern, margin: u64) -> Translated {
    let Pattern { rule, rule_span, grid, cells, .. } = pattern;
    let refuse = |cause: String| Err(Diagnostic::error(rule_span.clone(), cause).with_help(RUN_IT).into());
    if rule.states() > 2 {
        return refuse(format!("the rule `{}` has {} states, and only two are translated", rule.name(), rule.states()));
    } else if grid.is_bounded() {
        return refuse(format!(
            "the rule `{}{grid}` is on a bounded grid, and Didigm's plane is unbounded",
            rule.name()
        ));
    }
    // A macrocell file can hold too many runs to count.
    let population = cells.population();
    if population > u128::from(MAX_FILE_BYTES) {
        return reserve(population);
    }
    let is_inverted = rule.has_live_background(0);
    let (fill, mark) = (colour(is_inverted), colour(!is_inverted));
    let ciel = draw_ciel(&salles(rule)) + &format!(",\n=F{fill}\n");

    let (mut size, mut pen) = (ciel.len() as u128 + 1, WritePosition::new(margin));
    for_each_run(pattern, |run| {
        let (rows, columns) = pen.pass(run);
        size += 2 * rows + columns + run.length;
    });
    let (mut out, mut pen) = (reserve(size)? + &ciel, WritePosition::new(margin));
    for_each_run(pattern, |run| {
        let (rows, columns) = pen.pass(run);
        for _ in 0..rows {
            out.extend(out.ends_with('\n').then_some(fill));
            out.push('\n');
        }
        out.extend(repeat_n(fill, columns as usize).chain(repeat_n(mark, run.length as usize)));
    });
    out.extend((!out.ends_with('\n')).then_some('\n'));
    Ok(out)
}

/// Says what the margin means for this pattern's translation.
pub fn margin_note(pattern: &Pattern, margin: u64) -> String {
    let Some([_, rows]) = pattern.cells.extent() else { return format!("note: the pattern has no cells; {RUN_IT}") };
    // A change spreads by one row in a generation, and the row under the horizon is the first to go wrong.
    let rows = u128::from(margin) + rows.start.abs_diff(corner(pattern)[1]);
    let (rows, generations) = (show_count(rows), show_count(rows.saturating_sub(1)));
    let mut note = format!(
        "note: in Didigm the pattern has only half a plane, and --margin leaves {rows} dead rows between it and the edge.\n      \
         The result is sure to be Life only up to generation {generations}. Once a cell reaches the edge, it goes wrong with no warning.\n      \
         {RUN_IT}."
    );
    if pattern.rule.has_live_background(pattern.generation) != pattern.rule.has_live_background(0) {
        note += "\nwarning: the file's generation is odd, which matters with B0, but it is translated as generation 0";
    }
    note
}

/// Live cells side by side, placed from the pattern's top left corner.
#[derive(Clone, Copy)]
struct LiveRun {
    row: u128,
    column: u128,
    length: u128,
}

/// The cell that goes in column 0 of the first row below the margin.
fn corner(pattern: &Pattern) -> [i128; 2] {
    let first_cell = || Some(pattern.cells.extent()?.map(|span| span.start));
    pattern.corner.map(|corner| corner.map(i128::from)).or_else(first_cell).unwrap_or_default()
}

/// Calls `visit` for the runs in reading order.
fn for_each_run(pattern: &Pattern, mut visit: impl FnMut(LiveRun)) {
    let [left, top] = corner(pattern);
    let Ok(()) = pattern.cells.for_each_run(&mut |run| {
        visit(LiveRun { row: run.y.abs_diff(top), column: run.x.abs_diff(left), length: run.length.into() });
        Ok::<_, Infallible>(())
    });
}

/// How far la terre has been written. Rows end at their last run, since Didigm fills short ones out.
struct WritePosition {
    margin: u128,
    row: u128,
    column: u128,
}

impl WritePosition {
    fn new(margin: u64) -> Self {
        Self { margin: margin.into(), row: 0, column: 0 }
    }

    /// Moves to the end of `run`. Returns how many rows end before it, and then how many cells of fill.
    fn pass(&mut self, run: LiveRun) -> (u128, u128) {
        let rows = self.margin + run.row - self.row;
        let columns = if rows == 0 { run.column - self.column } else { run.column };
        (self.row, self.column) = (self.row + rows, run.column + run.length);
        (rows, columns)
    }
}

/// A salle for each neighbourhood whose middle changes.
fn salles(rule: &Rule) -> Vec<Salle> {
    // The rule takes and gives cells as they differ from the background.
    let [before, after] = [0, 1].map(|generation| rule.has_live_background(generation));
    let changes = (0..512u32).filter_map(|cells| {
        let is_alive = |index: u32| cells >> index & 1 == 1;
        let row = |first: u32| [first, first + 1, first + 2].map(|index| colour(is_alive(index)));
        let next =
            (rule.next(&std::array::from_fn(|index| (is_alive(index as u32) != before).into()), 0) == 1) != after;
        (next != is_alive(4)).then(|| [[MAGIC, MAGIC, colour(next)], row(0), row(3), row(6)])
    });
    // A background that blinks must do so under the horizon too, or a wave would spread from there.
    let under_horizon = [false, true].into_iter().filter(|_| before != after).map(|is_alive| {
        let row = [colour(is_alive); 3];
        [[MAGIC, MAGIC, colour(!is_alive)], [SKY; 3], row, row]
    });
    changes.chain(under_horizon).collect()
}

/// Le ciel, with a row of fill under each band of salles, which also keeps them clear of the horizon.
fn draw_ciel(salles: &[Salle]) -> String {
    let mut out = format!("=F{SKY}\n");
    for band in salles.chunks(SALLES_PER_BAND) {
        for row in 0..4 {
            out.extend(band.iter().flat_map(|salle| salle[row].into_iter().chain([SKY])));
            out.push('\n');
        }
        out.extend([SKY, '\n']);
    }
    out
}

#[cfg(test)]
mod tests;
