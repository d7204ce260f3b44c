//! Pixels, addressed by squares.

use std::ops::Range;

use font8x8::UnicodeFonts;

use crate::runtime::base::fault::Fault;
use crate::runtime::base::quantity::show_count;
use crate::runtime::base::view::View;
use crate::view::palette::{BLACK, PAPER, Rgb};
use crate::view::sample::Paint;

/// Small pictures are enlarged to about this many pixels along their longer side.
const COMFORTABLE_SIDE: usize = 1000;

/// The largest square that is chosen unasked.
const LARGEST_SQUARE: usize = 24;

const MAX_PIXELS: usize = 1 << 26;

/// The side of the font's letters.
pub const LETTER: usize = 8;

/// A picture is made up to this many pixels each way, if that makes room to write its values.
const LARGEST_LETTERED: usize = 4000;

/// Squares of at least this side have room for a mark that leaves their colour showing.
const ROOMY: usize = 4;

/// How many squares a picture has, and how many pixels each takes.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// Squares across and down.
    pub squares: [usize; 2],
    /// Pixels across and down a square.
    pub scale: [usize; 2],
}

impl Layout {
    /// Lays squares out at the user's `scale` or a comfortable one. Unless `is_square`, each axis has its own.
    pub fn new(squares: [usize; 2], scale: Option<usize>, is_square: bool) -> Result<Self, Fault> {
        let [across, down] = squares.map(|count| scale.unwrap_or((COMFORTABLE_SIDE / count).clamp(1, LARGEST_SQUARE)));
        let layout = Self { squares, scale: if is_square { [across.min(down); 2] } else { [across, down] } };
        let [width, height] = layout.pixels();
        if width.max(height) > u16::MAX.into() || width * height > MAX_PIXELS {
            return Err(Fault::new(format!(
                "the picture would be {width} by {height} pixels, and the limit is {} a side and {} in all; \
                 lower --scale or --size, or give --crop",
                show_count(u16::MAX),
                show_count(MAX_PIXELS as u64)
            )));
        }
        Ok(layout)
    }

    /// Squares with room for names of `letters` characters, if the picture can be that large.
    pub fn widened_for(self, letters: usize) -> Self {
        let scale = |dot: usize| {
            let down = self.scale[1].max(dot * LETTER + 2);
            [down.max((dot * letters + 1) * LETTER), down]
        };
        let fits =
            |dot: usize| (0..2).all(|axis| self.squares[axis] * scale(dot)[axis] <= LARGEST_LETTERED / dot / dot);
        [2, 1].into_iter().find(|&dot| fits(dot)).map_or(self, |dot| Self { scale: scale(dot), ..self })
    }

    /// The picture's width and height.
    pub fn pixels(self) -> [usize; 2] {
        [0, 1].map(|axis| self.squares[axis] * self.scale[axis])
    }

    /// The shorter side of a square.
    pub fn side(self) -> usize {
        self.scale[0].min(self.scale[1])
    }

    /// Whether a mark fits inside a square.
    pub fn is_roomy(self) -> bool {
        self.side() >= ROOMY
    }

    /// The pixels of some squares.
    pub fn block(self, columns: Range<usize>, rows: Range<usize>) -> PixelRect {
        let [across, down] = self.scale;
        PixelRect { x: columns.start * across..columns.end * across, y: rows.start * down..rows.end * down }
    }

    /// The pixels of one square.
    pub fn square(self, column: usize, row: usize) -> PixelRect {
        self.block(column..column + 1, row..row + 1)
    }
}

/// A rectangle of pixels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PixelRect {
    /// Its columns.
    pub x: Range<usize>,
    /// Its rows.
    pub y: Range<usize>,
}

impl PixelRect {
    /// The square of `side` pixels with the same centre, cut off at the picture's top and left.
    pub fn centred(&self, side: usize) -> Self {
        let centred = |range: &Range<usize>| {
            let end = (range.start + range.end + side) / 2;
            end.saturating_sub(side)..end
        };
        Self { x: centred(&self.x), y: centred(&self.y) }
    }
}

/// A picture being drawn. Whatever falls beyond its edges is left out.
#[derive(Clone)]
pub struct Canvas {
    /// Its squares.
    pub layout: Layout,
    /// Row after row.
    pub pixels: Vec<Rgb>,
}

impl Canvas {
    /// Blank paper.
    pub fn new(layout: Layout) -> Self {
        Self { layout, pixels: vec![PAPER; layout.pixels().iter().product()] }
    }

    /// Changes each pixel of `block`.
    pub fn recolour(&mut self, block: &PixelRect, change: impl Fn(Rgb) -> Rgb) {
        let [width, height] = self.layout.pixels();
        for y in block.y.start..block.y.end.min(height) {
            let row = &mut self.pixels[y * width..][block.x.start.min(width)..block.x.end.min(width)];
            row.iter_mut().for_each(|pixel| *pixel = change(*pixel));
        }
    }

    /// Fills `block`.
    pub fn fill(&mut self, block: &PixelRect, colour: Rgb) {
        self.recolour(block, |_| colour);
    }

    /// Draws a frame just inside `block`, which is at least `thickness` each way.
    pub fn outline(&mut self, PixelRect { x, y }: &PixelRect, thickness: usize, colour: Rgb) {
        let edges = |range: &Range<usize>| [range.start..range.start + thickness, range.end - thickness..range.end];
        edges(x).into_iter().for_each(|x| self.fill(&PixelRect { x, y: y.clone() }, colour));
        edges(y).into_iter().for_each(|y| self.fill(&PixelRect { x: x.clone(), y }, colour));
    }

    /// Draws a line between the centres of two blocks.
    pub fn join(&mut self, from: &PixelRect, to: &PixelRect, thickness: usize, colour: Rgb) {
        let (from, to) = (from.centred(thickness), to.centred(thickness));
        let length = from.x.start.abs_diff(to.x.start).max(from.y.start.abs_diff(to.y.start)).max(1);
        for along in 0..=length {
            let between = |from: &Range<usize>, to: &Range<usize>| {
                let start = (from.start * (length - along) + to.start * along + length / 2) / length;
                start..start + thickness
            };
            self.fill(&PixelRect { x: between(&from.x, &to.x), y: between(&from.y, &to.y) }, colour);
        }
    }

    /// Paints a row of squares. If each is one cell, `names` says what may be written on them.
    pub fn paint_row(&mut self, row: usize, paints: impl Iterator<Item = Paint>, names: Option<Names<'_>>) {
        let ([across, down], names) = (self.layout.scale, names.filter(|_| self.layout.side() >= LETTER));
        for (column, Paint { colour, symbol }) in paints.enumerate().filter(|(_, paint)| paint.colour != PAPER) {
            let mut square = self.layout.square(column, row);
            let name = names.and_then(|names| names.of(symbol)).filter(|name| name.chars().count() * LETTER <= across);
            let Some((name, Names { view, longest })) = name.zip(names) else {
                self.fill(&square, colour);
                continue;
            };
            let dot = (down.min(across / longest) / LETTER).max(1);
            let size = [name.chars().count() * dot * LETTER, dot * LETTER];
            let corner = [square.x.start + (across - size[0]) / 2, square.y.start + (down - size[1]) / 2];
            // Equal values side by side are still two cells.
            square.x.end -= usize::from(view.holds_values());
            self.fill(&square, PAPER.mixed(colour, 30));
            self.write(&name, corner, dot);
        }
    }

    /// Writes a line of text from its top left corner, with `dot` pixels along each dot of a letter.
    pub fn write(&mut self, text: &str, [left, top]: [usize; 2], dot: usize) {
        for (index, rows) in text.chars().map(|character| glyph(character).unwrap_or_default()).enumerate() {
            for (y, bits) in (top..).step_by(dot).zip(rows) {
                for x in (0..LETTER).filter(|bit| bits >> bit & 1 == 1).map(|bit| left + (index * LETTER + bit) * dot) {
                    self.fill(&PixelRect { x: x..x + dot, y: y..y + dot }, BLACK);
                }
            }
        }
    }
}

/// The names that are written on squares.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    /// The view that names the symbols.
    pub view: &'a dyn View,
    /// The characters in the longest name, which is at least 1.
    pub longest: usize,
}

impl Names<'_> {
    /// What is written for a symbol: any value, or else one character. A digit there stands only for a colour.
    pub fn of(self, symbol: u32) -> Option<String> {
        let name = self.view.symbol_name(symbol);
        let is_wanted = self.view.holds_values() || name.parse().is_ok_and(|only: char| !only.is_ascii_digit());
        (is_wanted && name.chars().all(|character| glyph(character).is_some())).then_some(name)
    }
}

/// The rows of a character in the font, lowest bit leftmost.
pub fn glyph(character: char) -> Option<[u8; LETTER]> {
    let basic = font8x8::BASIC_FONTS.get(character).filter(|_| !character.is_control());
    basic.or_else(|| font8x8::LATIN_FONTS.get(character)).or_else(|| font8x8::GREEK_FONTS.get(character))
}
