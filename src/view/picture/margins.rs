//! What is written round a picture on request: step numbers, and a legend.

use super::canvas::{Canvas, LETTER, Layout, PixelRect, glyph};
use super::request::Request;
use super::tour::Stops;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::quantity::show_count;
use crate::runtime::base::view::View;
use crate::view::palette::{BLACK, PAPER, Palette, Rgb};

/// Pictures with a side of this many pixels get letters of twice the size.
const LARGE_SIDE: usize = 700;

/// A legend may be this many letters wide, however narrow the picture is.
const LEGEND_LETTERS: usize = 32;

/// The frame that sets the picture's paper apart from the margins.
const FRAME: Rgb = Rgb([0xaa; 3]);

/// Which steps a picture shows.
#[derive(Clone, Copy)]
pub enum Time {
    /// One in each row.
    Rows(Stops),
    /// One in each frame, up to this one.
    Frames(u64),
}

/// The margins of a picture, or of every frame of one.
pub struct Margins {
    /// The margins with nothing inside them, unless there are none.
    blank: Option<Canvas>,
    /// The size of the whole.
    pub layout: Layout,
    /// Where the picture's first pixel goes.
    corner: [usize; 2],
    /// Pixels along a dot of a letter.
    dot: usize,
    /// Whether each frame has its step above it.
    has_heading: bool,
}

impl Margins {
    /// The margins that `request` asks for, round a picture of `view` in which `palette` has given out every colour.
    pub fn new(
        inner: Layout,
        time: Time,
        view: &dyn View,
        palette: &Palette,
        request: &Request,
    ) -> Result<Self, Fault> {
        let [width, height] = inner.pixels();
        let dot = if width.max(height) >= LARGE_SIDE { 2 } else { 1 };
        if !request.has_legend && !request.has_step_numbers {
            return Ok(Self { blank: None, layout: inner, corner: [0, 0], dot, has_heading: false });
        }
        let letter = dot * LETTER;
        let (labels, heading) = match time {
            _ if !request.has_step_numbers => (Vec::new(), String::new()),
            Time::Rows(stops) => (row_labels(inner, stops, 2 * letter), String::new()),
            Time::Frames(last) => (Vec::new(), heading(last)),
        };
        let label_width = labels.iter().map(|(_, label)| (label.len() + 1) * letter).max().unwrap_or(0);
        let corner = [letter + label_width, if heading.is_empty() { letter } else { 3 * letter }];
        let entries = if request.has_legend { palette.legend(view) } else { Vec::new() };
        let entries = Vec::from_iter(entries.into_iter().map(|(name, colour)| (spelled_out(&name), colour)));
        let places = flow(entries.iter().map(|(name, _)| name.chars().count() + 4), LEGEND_LETTERS.max(width / letter));
        let legend_width = places.iter().map(|(columns, _)| columns.end * letter).max().unwrap_or(0);
        let legend_top = corner[1] + height + letter;
        let size = [
            corner[0] + width.max(legend_width).max(heading.len() * letter) + letter,
            legend_top + places.last().map_or(0, |(_, line)| (line + 1) * 2 * letter),
        ];
        let mut blank = Canvas::new(Layout::new(size, Some(1), true)?);

        blank.outline(
            &PixelRect { x: corner[0] - 1..corner[0] + width + 1, y: corner[1] - 1..corner[1] + height + 1 },
            1,
            FRAME,
        );
        for (y, label) in labels {
            let y = corner[1] + y;
            blank.write(&label, [corner[0] - (label.len() + 1) * letter, y - letter / 2], dot);
            blank.fill(&PixelRect { x: corner[0] - letter / 2..corner[0], y: y..y + 1 }, BLACK);
        }
        for ((name, colour), (columns, line)) in entries.iter().zip(places) {
            let [x, y] = [corner[0] + columns.start * letter, legend_top + line * 2 * letter];
            let swatch = PixelRect { x: x..x + letter + 2, y: y - 1..y + letter + 1 };
            blank.fill(&swatch, colour.unwrap_or(PAPER));
            blank.outline(&swatch, 1, if colour.is_some() { FRAME } else { PAPER });
            blank.write(name, [x + letter * 3 / 2 + 2, y], dot);
        }
        Ok(Self { layout: blank.layout, blank: Some(blank), corner, dot, has_heading: !heading.is_empty() })
    }

    /// Puts the picture of `step` inside them.
    pub fn around(&self, picture: Canvas, step: u64) -> Canvas {
        let Some(mut whole) = self.blank.clone() else { return picture };
        let ([left, top], width) = (self.corner, picture.layout.pixels()[0]);
        for (row, inner) in whole.pixels.chunks_mut(self.layout.pixels()[0]).skip(top).zip(picture.pixels.chunks(width))
        {
            row[left..left + width].copy_from_slice(inner);
        }
        if self.has_heading {
            whole.write(&heading(step), [left, self.dot * LETTER], self.dot);
        }
        whole
    }
}

fn heading(step: u64) -> String {
    format!("step {}", show_count(step))
}

/// Some steps, each after its row of pixels: the last, and others that are at least `least_gap` pixels apart.
fn row_labels(layout: Layout, Stops { first, last, every }: Stops, least_gap: usize) -> Vec<(usize, String)> {
    let (down, bottom) = (layout.scale[1], (layout.squares[1] - 1) * layout.scale[1]);
    let pixels = |steps: u128| (steps * down as u128 / u128::from(every)) as usize;
    // Where rows can be told apart, a label belongs to one. Elsewhere a round step reads better.
    let (origin, unit) = if down >= LETTER / 2 { (first, every) } else { (0, 1) };
    let mut spacings = (0..).flat_map(|power| [1, 2, 5].map(|digit| u128::from(unit) * digit * 10_u128.pow(power)));
    let spacing = spacings.find(|&spacing| pixels(spacing) >= least_gap * 3 / 2).unwrap_or(1);
    let (first, origin) = (u128::from(first), u128::from(origin));
    let steps = ((first - origin).div_ceil(spacing)..).map(|index| origin + index * spacing);
    let placed = steps.map(|step| (pixels(step - first), step)).take_while(|&(y, _)| y + least_gap <= bottom);
    placed.chain([(bottom, last.into())]).map(|(y, step)| (y + down / 2, show_count(step))).collect()
}

/// Sets entries of the given `widths` in lines of `room` letters. Gives the columns and the line of each.
fn flow(widths: impl Iterator<Item = usize>, room: usize) -> Vec<(std::ops::Range<usize>, usize)> {
    let (mut column, mut line) = (0, 0);
    let place = |width| {
        if column > 0 && column + width > room {
            (column, line) = (0, line + 1);
        }
        column += width;
        (column - width..column, line)
    };
    widths.map(place).collect()
}

/// A name of moderate length, with the code of each character that the font lacks.
fn spelled_out(name: &str) -> String {
    let spell = |c: char| if glyph(c).is_some() { c.to_string() } else { format!("U+{:04X}", u32::from(c)) };
    name.chars().take(LEGEND_LETTERS).map(spell).collect()
}
