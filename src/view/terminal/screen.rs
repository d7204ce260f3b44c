//! A scene as characters.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::Span;
use rustc_hash::FxHashMap;

use super::scene::{Row, Scene, ScreenSquare};
use crate::runtime::base::printable::printable;
use crate::runtime::base::view::View;
use crate::view::palette::{BLACK, CURSOR, MARKER, Palette, Rgb};

/// Writes users' text on line `y` of `area`, from column `x`. What does not fit is left out.
pub fn put(buffer: &mut Buffer, area: Rect, (x, y): (usize, usize), text: &str, style: Style) {
    if x < area.width.into() && y < area.height.into() {
        let room = usize::from(area.width) - x;
        buffer.set_stringn(area.x + x as u16, area.y + y as u16, printable(text), room, style);
    }
}

/// The columns that [`put`] takes for a character.
pub fn width_of(character: char) -> usize {
    if character.is_control() { 1 } else { Span::raw(&*character.encode_utf8(&mut [0; 4])).width() }
}

/// The bytes at the start of `text` that fit in `width` columns, which is at least 2.
///
/// If it `keeps_words`, it ends after a space where there is one in the second half.
pub fn fitting_length(text: &str, width: usize, keeps_words: bool) -> usize {
    let mut used = 0;
    let overflows = |&(_, character): &(usize, char)| {
        used += width_of(character);
        used > width
    };
    let Some((end, _)) = text.char_indices().find(overflows) else { return text.len() };
    text[..end].rfind(' ').filter(|&space| keeps_words && space >= end / 2).map_or(end, |space| space + 1)
}

/// The nearest in the 256-colour cube. Black is the terminal's own text colour, which shows on any theme.
pub fn terminal_colour(colour: Rgb, has_colour: bool) -> Color {
    let [red, green, blue] = colour.0.map(|value| if value < 48 { 0 } else { (value.max(75) - 35) / 40 });
    if has_colour && colour != BLACK { Color::Indexed(16 + 36 * red + 6 * green + blue) } else { Color::Reset }
}

/// Draws squares.
pub struct Painter<'a> {
    /// The colours of symbols.
    palette: &'a mut Palette,
    has_colour: bool,
    /// Whether each name is a value of its own, which must not run into the next.
    shows_values: bool,
    names: FxHashMap<u32, String>,
}

impl<'a> Painter<'a> {
    /// A pen for the symbols of `scene`.
    pub fn new(scene: &Scene, view: &dyn View, palette: &'a mut Palette, has_colour: bool) -> Self {
        let mut names = FxHashMap::default();
        for square in scene.rows.iter().flat_map(|row| &row.squares) {
            names.entry(square.symbol).or_insert_with(|| printable(&view.symbol_name(square.symbol)));
        }
        Self { palette, has_colour, shows_values: view.holds_values(), names }
    }

    /// The columns that a cell needs for any of the names, with a gap if they are values or have several characters.
    pub fn cell_width(&self) -> u16 {
        let width =
            |name: &String| Span::raw(name).width() + usize::from(self.shows_values || name.chars().count() > 1);
        self.names.values().map(width).fold(1, usize::max) as u16
    }

    /// Draws `scene` in `area`, after a `gutter` for labels. Cells are `cell_width` wide if shown by name.
    pub fn draw(&mut self, scene: &Scene, buffer: &mut Buffer, area: Rect, gutter: usize, cell_width: Option<u16>) {
        let (rows_per_line, width) = cell_width.map_or((2, 1), |width| (1, usize::from(width)));
        let marker = Style::new().fg(terminal_colour(MARKER, self.has_colour));
        let cursor = match self.has_colour {
            true => Style::new().fg(Color::Black).bg(terminal_colour(CURSOR, true)).bold(),
            false => Style::new().reversed().underlined().bold(),
        };
        let mut y = 0;
        for (index, rows) in scene.rows.chunks(rows_per_line).enumerate() {
            if scene.border == Some(index * rows_per_line) {
                put(buffer, area, (gutter, y), &"─".repeat(area.width.into()), marker);
                y += 1;
            }
            put(buffer, area, (0, y), &format!("{:1$}", rows[0].label, gutter - 1), Style::new().dim());
            for (column, &square) in rows[0].squares.iter().enumerate() {
                let (text, style) = match cell_width {
                    Some(_) => self.named(square, scene.heading, width),
                    None => self.blocks(square, rows.get(1).map(|Row { squares, .. }| squares[column])),
                };
                let is_under_cursor =
                    (index * rows_per_line..).take(rows.len()).any(|row| scene.cursor == Some((column, row)));
                let style = if is_under_cursor { cursor } else { style };
                put(buffer, area, (gutter + column * width, y), &text, style);
            }
            y += 1;
        }
        if let Some(column) = scene.caret {
            put(buffer, area, (gutter + (column + 1) * width - 1, y), "^", marker);
        }
    }

    fn named(&mut self, square: ScreenSquare, heading: Option<(i8, i8)>, width: usize) -> (String, Style) {
        let (ink, mut name) = (self.ink(square), self.names[&square.symbol].as_str());
        if square.has_pointer && name.trim().is_empty() {
            name = match heading {
                Some((1.., _)) => ">",
                Some((..=-1, _)) => "<",
                Some((_, 1..)) => "v",
                _ => "^",
            };
        }
        // A lone digit stands for a colour, and patterns show better as solid cells.
        let is_solid = square.has_pointer || self.has_colour && width == 1 && name.parse::<u8>().is_ok();
        let style = match ink {
            None => Style::new().dim(),
            Some(ink) if is_solid => Style::new().fg(ink).reversed(),
            Some(ink) => Style::new().fg(ink).bold(),
        };
        let padding = " ".repeat(width.saturating_sub(Span::raw(name).width()));
        (padding + name, if square.is_in_rule { style.underlined() } else { style })
    }

    /// One square above another, in one character.
    fn blocks(&mut self, upper: ScreenSquare, lower: Option<ScreenSquare>) -> (String, Style) {
        let has_pointer = upper.has_pointer || lower.is_some_and(|lower| lower.has_pointer);
        let (text, front, back) = match (self.ink(upper), lower.and_then(|lower| self.ink(lower))) {
            _ if has_pointer && !self.has_colour => ("@", Color::Reset, Color::Reset),
            (None, None) => (" ", Color::Reset, Color::Reset),
            (Some(upper), None) => ("▀", upper, Color::Reset),
            (None, Some(lower)) => ("▄", lower, Color::Reset),
            (Some(upper), Some(lower)) if upper == lower => ("█", upper, Color::Reset),
            // The terminal's own text colour cannot be asked for as a background.
            (Some(upper), Some(Color::Reset)) => ("▄", Color::Reset, upper),
            (Some(upper), Some(lower)) => ("▀", upper, lower),
        };
        (text.to_owned(), Style::new().fg(front).bg(back))
    }

    /// The colour of a square, unless it is left as the terminal's own background.
    fn ink(&mut self, square: ScreenSquare) -> Option<Color> {
        let colour = if square.has_pointer { MARKER } else { self.palette.colour(square.symbol) };
        // A program's colours are chosen to be seen on its own background.
        let is_blank = square.symbol == self.palette.background && !(self.has_colour && self.palette.is_given());
        (square.has_pointer || !is_blank).then(|| terminal_colour(colour, self.has_colour))
    }
}
