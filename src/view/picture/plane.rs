//! A plane at one step, or animated.

use super::canvas::{Canvas, Layout, Names, PixelRect};
use super::encode::{self, Animation};
use super::margins::{Margins, Time};
use super::tour::{Spacing, Stops, Tour};
use super::{Picture, Request};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::machine::Status;
use crate::runtime::base::quantity::show_count;
use crate::runtime::base::view::{Mark, Rect, View};
use crate::view::palette::{MARKER, Palette, RULE, Rgb};
use crate::view::sample::{Grid, Paint, Patch, union};

/// About the most cells read for a still, and for a frame.
const STILL_READS: u64 = 1 << 26;
const FRAME_READS: u64 = 1 << 22;

/// The most frames, unless the user chooses their spacing.
const FRAMES: u64 = 201;

/// The least strength of a square that holds anything, in percent, so that a lone glider shows.
const LEAST_INK: u32 = 60;

/// Runs a plane and draws its last state.
pub fn draw_still(mut tour: Tour<'_>, mut palette: Palette, request: &Request) -> Result<Picture, Fault> {
    if request.every.is_some() {
        return Err(Fault::usage("a PNG of a plane shows one step, so --every needs a GIF"));
    }
    tour.follow(Stops { first: request.steps, last: request.steps, every: 1 }, |_, _| Ok(()))?;
    let state = tour.simulation.machine.state();
    let (grid, layout) = frame(state.view().extent(), request)?;
    let canvas = draw(state.view(), grid, layout, STILL_READS, &mut palette);
    let margins = Margins::new(layout, Time::Frames(tour.step()), state.view(), &palette, request)?;
    let bytes = encode::png(&margins.around(canvas, tour.step()))?;
    Ok(Picture::new(bytes, &tour, grid, &show_count(tour.step()), &palette))
}

/// Runs a plane once to learn how far it spreads, and again to draw it.
pub fn draw_animation(mut tour: Tour<'_>, mut palette: Palette, request: &Request) -> Result<Picture, Fault> {
    let spacing = Spacing { every: request.every, most: FRAMES };
    let (extents, mut stops) = tour.survey((tour.step(), request.steps), spacing, |view| view.extent())?;
    let (grid, layout) = frame(extents.iter().copied().fold(extents[0], union), request)?;
    let is_interrupted = tour.status == Status::Interrupted;
    if is_interrupted {
        stops = Stops { first: stops.last, every: 1, ..stops };
    }
    let each_frame =
        |tour: &mut Tour<'_>, palette: &mut Palette, take: &mut dyn FnMut(Canvas, u64) -> Result<(), Fault>| {
            let mut visit = |view: &dyn View, step| take(draw(view, grid, layout, FRAME_READS, palette), step);
            match is_interrupted {
                true => visit(tour.simulation.machine.state().view(), tour.step()),
                false => tour.repeat(|tour| tour.follow(stops, visit)),
            }
        };
    // The first frame's legend must already have every colour.
    if request.has_legend {
        each_frame(&mut tour, &mut palette, &mut |_, _| Ok(()))?;
    }
    let margins =
        Margins::new(layout, Time::Frames(stops.last), tour.simulation.machine.state().view(), &palette, request)?;
    let mut animation = Animation::new(margins.layout)?;
    each_frame(&mut tour, &mut palette, &mut |canvas, step| animation.add(margins.around(canvas, step)))?;
    Ok(Picture::new(animation.finish()?, &tour, grid, &stops.to_string(), &palette))
}

/// The squares and pixels for the crop, or else for `extent` with a rim of one cell.
fn frame(Rect { left, top, width, height }: Rect, request: &Request) -> Result<(Grid, Layout), Fault> {
    let (left, top) = (left.saturating_sub(1), top.saturating_sub(1));
    let rimmed = Rect { left, top, width: width.saturating_add(2), height: height.saturating_add(2) };
    let grid = Grid::fitting(request.crop.unwrap_or(rimmed), request.size);
    Ok((grid, Layout::new([grid.columns(), grid.rows()], request.scale, true)?))
}

fn draw(view: &dyn View, grid: Grid, layout: Layout, reads: u64, palette: &mut Palette) -> Canvas {
    let (patch, mut canvas) = (Patch::sample(view, grid, reads, palette), Canvas::new(layout));
    for (row, paints) in patch.paints.chunks(grid.columns()).enumerate() {
        let strengthen =
            |&Paint { colour, symbol }| Paint { colour: colour.mixed(palette.colour(symbol), LEAST_INK), symbol };
        canvas.paint_row(row, paints.iter().map(strengthen), (grid.stride == 1).then_some(Names { view, longest: 1 }));
    }
    let mut marks = view.marks(grid.area);
    marks.sort_by_key(|mark| !matches!(mark, Mark::Rule(_)));
    // Rules that share their squares are marked once, or the tints would add up.
    let mut tinted = vec![false; patch.paints.len()];
    for mark in marks {
        match mark {
            Mark::Rule(rule) => mark_rule(&mut canvas, grid, rule, &mut tinted),
            Mark::Border { y } => {
                let PixelRect { x, y } = layout.block(0..grid.columns(), grid.rows_of(y, 1));
                let thickness = layout.side().div_ceil(4).min(y.len());
                let top = y.start.saturating_sub(thickness / 2);
                canvas.fill(&PixelRect { x, y: top..top + thickness }, MARKER);
            }
            Mark::Pointer { x, y, heading } => {
                if let Some((column, row)) = grid.columns_of(x, 1).next().zip(grid.rows_of(y, 1).next()) {
                    mark_pointer(&mut canvas, &layout.square(column, row), heading, palette.head_colour(view));
                }
            }
        }
    }
    canvas
}

/// Frames a rule, or tints it if a frame would hide its cells.
fn mark_rule(canvas: &mut Canvas, grid: Grid, rule: Rect, tinted: &mut [bool]) {
    let (layout, columns, rows) =
        (canvas.layout, grid.columns_of(rule.left, rule.width), grid.rows_of(rule.top, rule.height));
    if layout.is_roomy() && !columns.is_empty() && !rows.is_empty() {
        return canvas.outline(&layout.block(columns, rows), layout.side().div_ceil(8), RULE);
    }
    for (column, row) in rows.flat_map(|row| columns.clone().map(move |column| (column, row))) {
        if !std::mem::replace(&mut tinted[row * grid.columns() + column], true) {
            canvas.recolour(&layout.square(column, row), |colour| colour.mixed(RULE, 30));
        }
    }
}

/// Frames the pointer's square, with a nose on the side that it faces.
fn mark_pointer(canvas: &mut Canvas, square: &PixelRect, heading: Option<(i8, i8)>, colour: Rgb) {
    let side = canvas.layout.side();
    if !canvas.layout.is_roomy() {
        return canvas.fill(&square.centred(3), colour);
    }
    canvas.outline(square, side.div_ceil(8), colour);
    let Some((dx, dy)) = heading else { return };
    for out in 0..side / 3 {
        let span = |range: &std::ops::Range<usize>, way: i8| match way {
            0 => range.start + side / 6 + out..range.end - side / 6 - out,
            1.. => range.end + out..range.end + out + 1,
            _ => range.start.saturating_sub(out + 1)..range.start.saturating_sub(out),
        };
        canvas.fill(&PixelRect { x: span(&square.x, dx), y: span(&square.y, dy) }, colour);
    }
}
