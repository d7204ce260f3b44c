//! The formats that have a line for each row or for each cell: plaintext, Life 1.05 and Life 1.06.

use super::canvas::{Canvas, PatternFile, tagged};
use crate::lang::life::pattern::Pattern;
use crate::source::Diagnostic;

/// Plaintext: `!` comments, and rows of `.` and `O`. An empty line is a dead row. The top left cell is at the origin.
pub fn read_plaintext(source: PatternFile<'_>) -> Result<Pattern, Diagnostic> {
    let lines = source.text.content.lines().map(str::trim_end).skip_while(|line| line.is_empty());
    let rows = lines.filter(|line| !line.trim_start().starts_with(['!', '#']));
    let indent_of = |row: &str| row.chars().take_while(|character| character.is_whitespace()).count();
    let indent = rows.clone().filter(|row| !row.is_empty()).map(indent_of).min().ok_or_else(|| source.no_pattern())?;
    // Some files draw dead cells as spaces. Among dots, a space might also be there just for looks.
    let has_dots = rows.clone().any(|row| row.contains('.'));
    let mut canvas = Canvas::new(source, named_rule(source))?;
    canvas.corner = Some([0, 0]);
    let is_drawn = |line: &&str| {
        line.starts_with('#') && line.contains(['.', 'O', '*']) && line.trim_matches(['#', '.', 'O', '*']).is_empty()
    };
    if let Some(line) = source.lines().find(is_drawn) {
        let warning = source.warning(line, "this looks like a row of cells, but `#` starts a comment");
        canvas.warnings.push(warning.with_help("write `O` for a live cell"));
    }
    for (y, row) in (0..).zip(rows) {
        let mut cells = row.chars();
        if has_dots {
            cells.by_ref().take(indent).for_each(drop);
        }
        let is_dead = |cell: char| cell == '.' || (!has_dots && matches!(cell, ' ' | '\u{a0}'));
        read_row(source, cells.as_str(), [0, y], is_dead, &mut canvas)?;
    }
    Ok(canvas.finish())
}

/// Whether a line starts a block of Life 1.05.
pub fn is_block_start(line: &str) -> bool {
    block_start(line).is_some()
}

fn block_start(line: &str) -> Option<&str> {
    tagged(line, "#P").or_else(|| tagged(line, "#p"))
}

/// Life 1.05: blocks of rows of `.` and `*`. A line `#P COLUMN ROW` gives the top left cell of the next block.
pub fn read_life_105(source: PatternFile<'_>) -> Result<Pattern, Diagnostic> {
    let (mut canvas, mut start) = (Canvas::new(source, named_rule(source))?, [0, 0]);
    for line in source.lines().filter(|line| !line.is_empty()) {
        if let Some(pair) = block_start(line).filter(|pair| !pair.is_empty()) {
            start = source.position(pair)?;
        } else if !line.starts_with('#') {
            read_row(source, line, start, |cell| cell == '.', &mut canvas)?;
            start[1] += 1;
        }
    }
    Ok(canvas.finish())
}

/// Life 1.06: the column and the row of each live cell.
pub fn read_life_106(source: PatternFile<'_>) -> Result<Pattern, Diagnostic> {
    let mut canvas = Canvas::new(source, named_rule(source))?;
    for line in source.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        canvas.paint(source.position(line)?, 1, 1, line)?;
    }
    Ok(canvas.finish())
}

/// The rule of the last `#R` line, unless a `#N` line follows it and so asks for normal Life.
fn named_rule(source: PatternFile<'_>) -> Option<&str> {
    source.lines().fold(None, |rule, line| {
        tagged(line, "#R").or_else(|| tagged(line, "#r")).or(rule).filter(|_| tagged(line, "#N").is_none())
    })
}

fn read_row(
    source: PatternFile<'_>,
    row: &str,
    [left, y]: [i64; 2],
    is_dead: impl Fn(char) -> bool,
    canvas: &mut Canvas<'_>,
) -> Result<(), Diagnostic> {
    for (x, (at, cell)) in (left..).zip(row.char_indices()).filter(|&(_, (_, cell))| !is_dead(cell)) {
        if !matches!(cell, 'O' | 'o' | '*') {
            return Err(source.unexpected(&row[at..], ". for a dead cell, or O or * for a live one"));
        }
        canvas.paint([x, y], 1, 1, &row[at..=at])?;
    }
    Ok(())
}
