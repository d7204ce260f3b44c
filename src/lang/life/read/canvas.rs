//! What the readers of every format share: the text, and a pattern that is being filled in.

use std::path::PathBuf;

use crate::lang::life::grid::Grid;
use crate::lang::life::pattern::Pattern;
use crate::lang::life::rule::{Named, Rule};
use crate::lang::life::rule_search::{self, RuleSource};
use crate::runtime::plane::block::{WORD, ones};
use crate::runtime::plane::{Cells, Contents, FARTHEST};
use crate::source::{Diagnostic, Span, Text, span_of};

/// The most bytes for a pattern as it is read. A few characters can stand for any number of cells.
pub const MOST_BYTES: usize = 1 << 29;

/// A generation is below this, so that adding a step count cannot overflow.
const GENERATION_LIMIT: u128 = 10u128.pow(38);

/// A pattern file.
#[derive(Clone, Copy)]
pub struct PatternFile<'a> {
    /// Its text.
    pub text: &'a Text,
    /// Where to look for a rule file that it names.
    pub rule_folders: &'a [PathBuf],
}

impl<'a> PatternFile<'a> {
    /// The lines, without white space at either end.
    pub fn lines(self) -> impl Iterator<Item = &'a str> + Clone {
        self.text.content.lines().map(str::trim)
    }

    /// An error at `part`, which is a slice of the text.
    pub fn error(self, part: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(span_of(self.text, part), message)
    }

    /// A warning at `part`, which is a slice of the text.
    pub fn warning(self, part: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(span_of(self.text, part), message)
    }

    /// An error at the character that starts `rest`, where only `expected` may stand.
    pub fn unexpected(self, rest: &str, expected: &str) -> Diagnostic {
        let found = rest.chars().next().unwrap_or_default();
        self.error(&rest[..rest.ceil_char_boundary(1)], format!("expected {expected}, found {found:?}"))
    }

    /// The error for a text that holds no cells.
    pub fn no_pattern(self) -> Diagnostic {
        Diagnostic::error(0..0, "there is no pattern here")
            .with_help("an RLE file has a line such as `x = 3, y = 1, rule = B3/S23`, then cells such as `3o!`")
    }

    /// Reads a generation count.
    pub fn generation(self, digits: &str) -> Result<u128, Diagnostic> {
        let generation = digits.parse().ok().filter(|&generation| generation < GENERATION_LIMIT);
        generation.ok_or_else(|| self.error(digits, "expected a generation, as a whole number of at most 38 digits"))
    }

    /// Reads a column and a row, with a comma or white space between them.
    pub fn position(self, pair: &str) -> Result<[i64; 2], Diagnostic> {
        let coordinate = |digits: &str| digits.trim().parse().ok().filter(|at| (-FARTHEST..FARTHEST).contains(at));
        let halves = pair.split_once(',').or_else(|| pair.split_once(char::is_whitespace));
        halves
            .and_then(|(x, y)| Some([coordinate(x)?, coordinate(y)?]))
            .ok_or_else(|| self.error(pair, "expected a column and a row, each less than 2^62 from 0"))
    }
}

/// What follows `tag` on a line that starts with it, unless the tag only starts a word, as `#P` does in `#Pulsar`.
pub fn tagged<'a>(line: &'a str, tag: &str) -> Option<&'a str> {
    let rest = line.strip_prefix(tag)?;
    let touching = rest.split(char::is_whitespace).next().unwrap_or_default();
    let is_word =
        touching.starts_with(char::is_alphabetic) && !touching.contains(|c: char| c == '/' || c.is_ascii_digit());
    (!is_word).then(|| rest.trim())
}

/// A pattern that is being read.
pub struct Canvas<'a> {
    source: PatternFile<'a>,
    rule: Rule,
    /// The grid.
    pub grid: Grid,
    /// The file's own generation.
    pub generation: u128,
    /// Where the file's first row starts.
    pub corner: Option<[i64; 2]>,
    /// What seems wrong with the file.
    pub warnings: Vec<Diagnostic>,
    rule_span: Span,
    rule_source: Option<RuleSource>,
    cells: Cells,
    /// The first cell of a word that is not in `cells` yet, and its bit planes. Most runs are in the same word as the last.
    pending: ([i64; 2], [u64; 8]),
    has_clipped: bool,
}

impl<'a> Canvas<'a> {
    /// An empty pattern. `spelling` is the slice of the text that names its rule and grid, unless it is Life.
    pub fn new(source: PatternFile<'a>, spelling: Option<&str>) -> Result<Self, Diagnostic> {
        let (mut rule, mut rule_source, mut grid) = (Rule::life(), None, Grid::default());
        if let Some(spelling) = spelling {
            let (name, suffix) = spelling.split_once(':').unwrap_or((spelling, ""));
            let name = name.trim_end();
            let named = Rule::parse(name).map_err(|error| source.error(&name[error.offset..], error.message))?;
            grid = Grid::parse(suffix.trim()).map_err(|cause| source.error(suffix, cause))?;
            (rule, rule_source) = match named {
                Named::Rule(rule) => (rule, None),
                Named::File => rule_search::load(name, &span_of(source.text, name), source.rule_folders)
                    .map(|(rule, file)| (rule, Some(file)))?,
            };
        }
        Ok(Self {
            source,
            rule,
            grid,
            generation: 0,
            corner: None,
            warnings: Vec::new(),
            rule_span: spelling.map_or(0..0, |spelling| span_of(source.text, spelling)),
            rule_source,
            cells: Cells::default(),
            pending: Default::default(),
            has_clipped: false,
        })
    }

    /// Refuses a state that the rule does not have. `part` is the slice of the text that gives it.
    pub fn check_state(&self, state: u32, part: &str) -> Result<u8, Diagnostic> {
        let (name, states) = (self.rule.name(), self.rule.states());
        if state >= states {
            return Err(self.source.error(part, format!("this is state {state}, and {name} has only {states} states")));
        }
        Ok(state as u8)
    }

    /// Sets `length` cells to `state`, rightwards from column `x` of row `y`. `part` is the slice that gives them.
    #[inline]
    pub fn paint(&mut self, [x, y]: [i64; 2], length: u64, state: u8, part: &str) -> Result<(), Diagnostic> {
        let (mut left, mut right) = (x, x.saturating_add_unsigned(length));
        if self.grid.is_bounded() {
            if let Some(columns) = self.grid.span(0) {
                (left, right) = (left.max(columns.start), right.min(columns.end));
            }
            if self.grid.span(1).is_some_and(|rows| !rows.contains(&y)) {
                right = left;
            }
            if (right <= left || right.abs_diff(left) < length) && !std::mem::replace(&mut self.has_clipped, true) {
                self.warnings
                    .push(self.source.warning(part, "cells outside the grid are left out, and this is the first"));
            }
            if right <= left {
                return Ok(());
            }
        }
        if right >= FARTHEST || y >= FARTHEST {
            return Err(self.source.error(part, "this cell is 2^62 or more from the origin"));
        }
        // A block holds 16 rows, so a row alone takes two bytes for each cell.
        if right.abs_diff(left).saturating_mul(2).saturating_add(self.cells.memory() as u64) > MOST_BYTES as u64 {
            return Err(self.too_large(part));
        }
        let first = left - left.rem_euclid(WORD as i64);
        if right - first >= WORD as i64 {
            self.cells.fill(left..right, y, state.into());
            return Ok(());
        }
        if self.pending.0 != [first, y] {
            self.flush([first, y]);
        }
        let run: u64 = (1 << (right - left)) - 1;
        ones(state.into()).for_each(|plane| self.pending.1[plane] |= run << (left - first));
        Ok(())
    }

    /// Whether the rule has two states, and [`Canvas::paint`] would have nothing to say of a word of cells from `(x, y)`.
    #[inline]
    pub fn takes_word(&self, [x, y]: [i64; 2]) -> bool {
        let is_inside = |axis, first: i64, count| {
            first < FARTHEST - count
                && self.grid.span(axis).is_none_or(|span| span.start <= first && first + count <= span.end)
        };
        self.rule.states() == 2
            && is_inside(0, x, WORD as i64)
            && is_inside(1, y, 1)
            && self.cells.memory() < MOST_BYTES / 2
    }

    /// Makes some `cells` of a word live, where [`Canvas::takes_word`] allows it. Bit 0 is at `(x, y)`.
    pub fn paint_word(&mut self, [x, y]: [i64; 2], cells: u64) {
        let shift = x.rem_euclid(WORD as i64);
        let both = u128::from(cells) << shift;
        self.cells.write_word(x - shift, y, &[both as u64]);
        self.cells.write_word(x - shift + WORD as i64, y, &[(both >> WORD) as u64]);
    }

    /// Stores the pending word, and begins the one at `next`.
    fn flush(&mut self, next: [i64; 2]) {
        let ([left, y], planes) = std::mem::replace(&mut self.pending, (next, [0; 8]));
        self.cells.write_word(left, y, &planes);
    }

    /// The error for a pattern that passes [`MOST_BYTES`] at `part`.
    pub fn too_large(&self, part: &str) -> Diagnostic {
        self.source.error(part, format!("the pattern is too large: its cells take more than {} MiB", MOST_BYTES >> 20))
    }

    /// The pattern of the cells that were painted.
    pub fn finish(mut self) -> Pattern {
        self.flush([0, 0]);
        let cells = Contents::Blocks(std::mem::take(&mut self.cells).into());
        self.finish_with(cells)
    }

    /// The pattern of `cells`.
    pub fn finish_with(self, cells: Contents<'static>) -> Pattern {
        let Self { rule, rule_span, rule_source, grid, generation, corner, warnings, .. } = self;
        Pattern { rule: rule.into(), rule_span, rule_source, grid, generation, corner, cells, warnings }
    }
}
