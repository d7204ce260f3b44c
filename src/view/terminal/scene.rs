//! What the viewer shows of the cells: a plane as it stands, or a line under its earlier rows.

use std::collections::VecDeque;

use crate::runtime::base::view::{Mark, Rect, View};
use crate::view::palette::Palette;
use crate::view::sample::{Grid, Patch, pointer};

/// About the most cells of a plane that are read for a frame.
const PLANE_READS: u64 = 1 << 19;

/// How many rows of a line are remembered, and how many squares beyond each side of the screen.
const HISTORY_ROWS: usize = 1000;
const HISTORY_MARGIN: u64 = 1000;

/// A square of the screen.
#[derive(Clone, Copy, Debug)]
pub struct ScreenSquare {
    /// What it holds.
    pub symbol: u32,
    /// Whether the pointer is on it.
    pub has_pointer: bool,
    /// Whether it is read as part of a rule.
    pub is_in_rule: bool,
}

impl ScreenSquare {
    fn plain(symbol: u32) -> Self {
        Self { symbol, has_pointer: false, is_in_rule: false }
    }
}

/// Squares side by side.
pub struct Row {
    /// The row of a plane or the step of a line.
    pub label: i128,
    /// From the left.
    pub squares: Vec<ScreenSquare>,
}

/// The squares of one frame.
#[derive(Default)]
pub struct Scene {
    /// From the top.
    pub rows: Vec<Row>,
    /// Which of them has a border above it.
    pub border: Option<usize>,
    /// The way that the pointer faces, if it faces one.
    pub heading: Option<(i8, i8)>,
    /// The column of a line's pointer in the last row.
    pub caret: Option<usize>,
    /// The column and the row of the square under the cursor.
    pub cursor: Option<(usize, usize)>,
}

impl Scene {
    /// The part of a plane that `grid` covers.
    pub fn of_plane(view: &dyn View, grid: Grid, palette: &mut Palette) -> Self {
        let patch = Patch::sample(view, grid, PLANE_READS, palette);
        let rows = patch.paints.chunks(grid.columns()).enumerate().map(|(row, paints)| Row {
            label: grid.top_of(row).into(),
            squares: paints.iter().map(|paint| ScreenSquare::plain(paint.symbol)).collect(),
        });
        let mut scene = Self { rows: rows.collect(), ..Self::default() };
        for mark in view.marks(grid.area) {
            match mark {
                Mark::Pointer { x, y, heading } => {
                    scene.heading = heading;
                    scene.mark(grid, Rect { left: x, top: y, width: 1, height: 1 }, |square| square.has_pointer = true);
                }
                Mark::Border { y } => scene.border = grid.rows_of(y, 1).next(),
                Mark::Rule(rule) => scene.mark(grid, rule, |square| square.is_in_rule = true),
            }
        }
        scene
    }

    fn mark(&mut self, grid: Grid, cells: Rect, mark: fn(&mut ScreenSquare)) {
        for row in &mut self.rows[grid.rows_of(cells.top, cells.height)] {
            row.squares[grid.columns_of(cells.left, cells.width)].iter_mut().for_each(mark);
        }
    }
}

/// A line at one step.
struct Moment {
    step: u64,
    /// The cells round the screen of the time, at its zoom.
    near: Patch,
    /// All the cells, coarsely.
    whole: Patch,
    pointer: Option<i64>,
}

impl Moment {
    /// The finer of the two patches that has all the cells to be seen on `grid`.
    fn patch_for(&self, grid: Grid) -> &Patch {
        let columns = |patch: &Patch| grid.columns_of(patch.grid.area.left, patch.grid.area.width);
        let (near, whole) = (columns(&self.near), columns(&self.whole));
        let is_enough = near.start <= whole.start && whole.end <= near.end;
        if is_enough && self.near.grid.stride <= self.whole.grid.stride { &self.near } else { &self.whole }
    }
}

/// The rows of a line that have been shown.
#[derive(Default)]
pub struct History {
    moments: VecDeque<Moment>,
    /// How many of the latest are scrolled out of sight.
    hidden: usize,
}

impl History {
    /// Makes the line at `step` the latest row. It is read round the columns of `grid`.
    pub fn record(&mut self, step: u64, view: &dyn View, grid: Grid, palette: &mut Palette) {
        let margin = HISTORY_MARGIN * grid.stride;
        let (left, width) = (grid.area.left.saturating_sub_unsigned(margin), grid.area.width + 2 * margin);
        let whole = Patch::sample(view, Grid::fitting(view.extent(), HISTORY_MARGIN), 0, palette);
        let near = Patch::sample(view, Grid { area: Rect { left, top: 0, width, height: 1 }, ..grid }, 0, palette);
        self.moments.retain(|moment| moment.step < step);
        self.moments.drain(..self.moments.len().saturating_sub(HISTORY_ROWS));
        self.moments.push_back(Moment { step, near, whole, pointer: pointer(view).map(|(x, _)| x) });
    }

    /// Whether the latest row is in sight.
    pub fn shows_present(&self) -> bool {
        self.hidden == 0
    }

    /// Scrolls `rows` further into the past.
    pub fn scroll_back(&mut self, rows: isize) {
        self.hidden = self.hidden.saturating_add_signed(rows);
    }

    /// As many rows as `grid` has, on its columns.
    pub fn scene(&mut self, grid: Grid, background: u32) -> Scene {
        self.hidden = self.hidden.min(self.moments.len().saturating_sub(grid.rows()));
        let (end, mut scene) = (self.moments.len() - self.hidden, Scene::default());
        for moment in self.moments.range(end.saturating_sub(grid.rows())..end) {
            let mut squares: Vec<_> = moment
                .patch_for(grid)
                .redrawn_on(grid, background)
                .map(|paint| ScreenSquare::plain(paint.symbol))
                .collect();
            scene.caret = moment.pointer.and_then(|x| grid.columns_of(x, 1).next());
            scene.caret.into_iter().for_each(|column| squares[column].has_pointer = true);
            scene.rows.push(Row { label: moment.step.into(), squares });
        }
        scene
    }
}
