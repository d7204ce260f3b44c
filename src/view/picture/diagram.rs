//! A line as a space-time diagram, with time running down the page.
//!
//! The picture's width is known only at the end. So each row is shrunk by itself as it is met, and
//! then once more onto the common grid.

use rustc_hash::FxHashSet;

use super::canvas::{Canvas, Layout, Names, PixelRect};
use super::encode::{self, Animation};
use super::margins::{Margins, Time};
use super::tour::{Spacing, Tour};
use super::{FileFormat, Picture, Request};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::quantity::show_count;
use crate::runtime::base::view::Rect;
use crate::view::palette::{Palette, Rgb};
use crate::view::sample::{Grid, Patch, pointer, union};

/// The most cells read for each square of a row.
const READS_PER_SQUARE: u64 = 16;

/// The frames in which an animation uncovers the diagram.
const FRAMES: usize = 60;

/// In a shrunk diagram the pointer's marks lie apart, so they grow until no more than this many span its height.
const MARKS_PER_HEIGHT: usize = 400;

/// Runs a line and draws it.
pub fn draw(mut tour: Tour<'_>, mut palette: Palette, request: &Request) -> Result<Picture, Fault> {
    let (first, last) = steps_shown(tour.step(), request)?;
    let (rows, stops) = tour.survey((first, last), Spacing { every: request.every, most: request.size }, |view| {
        let grid = Grid::fitting(Rect { top: 0, height: 1, ..request.crop.unwrap_or(view.extent()) }, request.size);
        let head = pointer(view).map(|(x, _)| (x, palette.head_colour(view)));
        (Patch::sample(view, grid, READS_PER_SQUARE * request.size, &mut palette), head)
    })?;
    if tour.step() < first {
        return Err(Fault::new(format!("the run stopped at step {}, above the crop", show_count(tour.step()))));
    }
    let area = rows.iter().map(|(patch, _)| patch.grid.area).fold(rows[0].0.grid.area, union);
    let grid = Grid::fitting(area, request.size);
    let is_whole = grid.stride == 1 && stops.every == 1;
    let mut layout = Layout::new([grid.columns(), rows.len()], request.scale, is_whole)?;

    let state = tour.simulation.machine.state();
    let mut names = (grid.stride == 1).then(|| Names { view: state.view(), longest: 1 });
    if let Some(names) = names.as_mut().filter(|names| names.view.holds_values()) {
        let symbols = FxHashSet::from_iter(rows.iter().flat_map(|(patch, _)| &patch.paints).map(|paint| paint.symbol));
        names.longest = symbols
            .into_iter()
            .filter_map(|symbol| names.of(symbol))
            .fold(1, |most, name| most.max(name.chars().count()));
        layout = if request.scale.is_none() { layout.widened_for(names.longest) } else { layout };
    }
    let mut canvas = Canvas::new(layout);
    for (row, (patch, _)) in rows.iter().enumerate() {
        canvas.paint_row(row, patch.redrawn_on(grid, palette.background), names);
    }
    let path = rows.iter().map(|&(_, head)| head.and_then(|(x, colour)| Some((grid.columns_of(x, 1).next()?, colour))));
    mark_path(&mut canvas, path, is_whole);
    let margins = Margins::new(layout, Time::Rows(stops), state.view(), &palette, request)?;
    let bytes = match request.format {
        FileFormat::Png => encode::png(&margins.around(canvas, stops.last)),
        FileFormat::Gif => uncover(&canvas, &margins),
    }?;
    Ok(Picture::new(bytes, &tour, grid, &stops.to_string(), &palette))
}

/// The first and last step of the diagram.
fn steps_shown(start: u64, request: &Request) -> Result<(u64, u64), Fault> {
    let Some(Rect { top, height, .. }) = request.crop else { return Ok((start, request.steps)) };
    let first = i128::from(top).max(start.into());
    let last = (i128::from(top) + i128::from(height) - 1).min(request.steps.into());
    if first > last {
        return Err(Fault::usage(format!("the crop's rows are steps, and none is from {start} to {}", request.steps)));
    }
    Ok((first as u64, last as u64))
}

/// Marks the pointer's column in each row, in its colour there. Where no step is left out, a line leads to the next mark.
fn mark_path(canvas: &mut Canvas, heads: impl Iterator<Item = Option<(usize, Rgb)>>, is_whole: bool) {
    let (layout, mut previous) = (canvas.layout, None::<(PixelRect, Rgb)>);
    let least_side = layout.pixels()[1] / MARKS_PER_HEIGHT;
    for (row, head) in heads.enumerate() {
        let mark = head.map(|(column, colour)| (layout.square(column, row), colour));
        match &mark {
            Some((square, colour)) if layout.is_roomy() => {
                if let Some((previous, colour)) = previous.filter(|_| is_whole) {
                    canvas.join(&previous, square, layout.side().div_ceil(8), colour);
                }
                canvas.fill(&square.centred(layout.side() / 2), *colour);
            }
            Some((square, colour)) if !is_whole && least_side > layout.side() => {
                canvas.fill(&square.centred(least_side), *colour)
            }
            Some((square, colour)) => canvas.fill(square, *colour),
            None => {}
        }
        previous = mark;
    }
}

/// An animation in which the rows appear from the top.
fn uncover(diagram: &Canvas, margins: &Margins) -> Result<Vec<u8>, Fault> {
    let (layout, mut animation) = (diagram.layout, Animation::new(margins.layout)?);
    let rows = layout.squares[1];
    for frame in 1..=FRAMES.min(rows) {
        let shown = rows * frame / FRAMES.min(rows) * (diagram.pixels.len() / rows);
        let mut canvas = Canvas::new(layout);
        canvas.pixels[..shown].copy_from_slice(&diagram.pixels[..shown]);
        animation.add(margins.around(canvas, 0))?;
    }
    animation.finish()
}
