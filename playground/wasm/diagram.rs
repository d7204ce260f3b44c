//! The space-time diagram of a line, with time running down.
//!
//! A run's history is far too large to keep. So only the rows near the viewport are, and a [`Replay`] finds the others
//! when they come into sight.

use std::collections::BTreeMap;

use crate::picture::{Overlay, Picture, Viewport};
use crate::replay::Replay;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::system::clock::Instant;
use crate::runtime::base::view::{Rect, View};
use crate::view::palette::{Palette, Rgb};
use crate::view::sample::{Grid, Paint, Patch, pointer, union};
use crate::view::timeline::Timeline;

/// The most cells read for each square of a row.
const READS_PER_SQUARE: u64 = 8;

/// The line at one step.
struct Row {
    patch: Patch,
    /// Whether the patch has all the cells, and not only those round the viewport.
    is_whole: bool,
    pointer: Option<(i64, Rgb)>,
    /// The squares that it last filled.
    drawn: Option<(Grid, Vec<Paint>)>,
}

impl Row {
    /// Reads the cells that `grid` shows, and some more for when it moves.
    fn read(view: &dyn View, Grid { area: seen, stride }: Grid, palette: &mut Palette) -> Self {
        let extent = view.extent();
        let is_whole = extent.width <= 2 * seen.width;
        let Rect { left, width, .. } = if is_whole {
            extent
        } else {
            Rect { left: seen.left - seen.width as i64 / 2, width: 2 * seen.width, ..seen }
        };
        // Squares start at multiples of the stride, as the viewport's do.
        let slack = left.rem_euclid(stride as i64);
        let grid = Grid { area: Rect { left: left - slack, width: width.max(1) + slack as u64, ..seen }, stride };
        let patch = Patch::sample(view, grid, READS_PER_SQUARE * grid.columns() as u64, palette);
        Self { patch, is_whole, pointer: pointer(view).map(|(x, _)| (x, palette.head_colour(view))), drawn: None }
    }

    /// Whether it has the cells of `grid`, as finely as that shows them.
    fn covers(&self, grid: Grid) -> bool {
        let own = self.patch.grid;
        own.stride <= grid.stride && (self.is_whole || union(own.area, grid.area) == own.area)
    }

    fn squares_on(&mut self, grid: Grid, background: u32) -> &[Paint] {
        self.drawn.take_if(|(drawn_on, _)| *drawn_on != grid);
        &self.drawn.get_or_insert_with(|| (grid, self.patch.redrawn_on(grid, background).collect())).1
    }
}

/// The rows that have been found, by step.
#[derive(Default)]
pub struct Diagram {
    rows: BTreeMap<u64, Row>,
    replay: Replay,
}

impl Diagram {
    /// Draws the rows of `viewport` up to the present step, or those of them that can be found by `deadline`.
    pub fn paint(
        &mut self,
        timeline: &Timeline,
        viewport: Viewport,
        palette: &mut Palette,
        deadline: Instant,
    ) -> Result<Picture, Fault> {
        let Viewport { left, top, columns, rows, stride, every, .. } = viewport;
        let grid = Grid { area: Rect { left, top: 0, width: columns * stride, height: 1 }, stride };
        let (first, span) = (top.max(0) as u64, rows * every);
        let near = first.saturating_sub(span / 2)..first + span + span / 2;
        self.rows.retain(|step, row| step % every == 0 && near.contains(step) && row.covers(grid));

        let steps =
            (0..rows).map(|row| u64::try_from(top + (row * every) as i64).ok().filter(|&step| step <= timeline.step()));
        let mut picture = Picture::default();
        picture.is_partial = !self.find(steps.clone().flatten(), timeline, grid, palette, deadline)?;
        let state = timeline.simulation.machine.state();
        for step in steps {
            let Some((step, row)) = step.and_then(|step| Some((step, self.rows.get_mut(&step)?))) else {
                picture.skip_row(viewport);
                continue;
            };
            picture.add_squares(row.squares_on(grid, palette.background), state.view(), viewport);
            let pointer = |(x, Rgb(colour))| Overlay::Pointer { x, y: step as i64, heading: None, colour };
            picture.overlays.extend(row.pointer.map(pointer));
        }
        Ok(picture)
    }

    /// Reads the rows that are missing among `steps`, which rise. Says whether there was time for all.
    fn find(
        &mut self,
        steps: impl Iterator<Item = u64>,
        timeline: &Timeline,
        grid: Grid,
        palette: &mut Palette,
        deadline: Instant,
    ) -> Result<bool, Fault> {
        let missing = Vec::from_iter(steps.filter(|step| !self.rows.contains_key(step)));
        for (index, step) in missing.into_iter().enumerate() {
            if index > 0 && Instant::now() >= deadline {
                return Ok(false);
            }
            let Some(machine) = self.replay.reach(timeline, step, deadline)? else { return Ok(false) };
            self.rows.insert(step, Row::read(machine.state().view(), grid, palette));
        }
        Ok(true)
    }
}
