//! A Didigm playfield as text, counts and pictures. The interpreter and the compiled code both show it through this.

use std::io::{self, Write};

use super::didigm::{counts, written};
use crate::runtime::base::codec::Encoder;
use crate::runtime::base::machine::State;
use crate::runtime::base::os::memory::default_memory_cap;
use crate::runtime::base::view::{Mark, Rect, View};
use crate::runtime::gather::{
    Colour, Fills, Playfield, Region, SITE_HEIGHT, SITE_WIDTH, Tables, Template, around_sites,
};
use crate::runtime::plane::block::{ROWS, WORD, ones};
use crate::runtime::plane::grid::{Key, in_reading_order};
use crate::runtime::plane::{Contents, corner};

/// Cells that are read and printed at a time.
const PRINT_CHUNK: usize = 1 << 12;

/// The most rules that a picture picks out. Past this they could not be told apart.
const MOST_MARKS: usize = 1 << 18;

/// The most memory for the tables that are gathered only to see whether they have a conflict.
const MOST_TABLE_BYTES: usize = 1 << 24;

/// A playfield with all that is needed to show it.
pub struct DidigmState<'a> {
    /// The number of colours, which sets how wide one is printed.
    pub colours: u32,
    /// What a rule looks like.
    pub template: Template,
    /// The fill of each row.
    pub fills: Fills,
    /// How each cell differs from its fill.
    pub contents: Contents<'a>,
}

impl DidigmState<'_> {
    /// The cells that are printed: at least one column, and the rows from the border outwards.
    fn printed(&self) -> Rect {
        let cells = self.contents.bounding_box().unwrap_or(Rect { width: 1, ..Rect::default() });
        let rows = self.fills.span();
        let (top, bottom) = (cells.top.min(rows.start), cells.top.saturating_add_unsigned(cells.height).max(rows.end));
        Rect { top, height: bottom.abs_diff(top), ..cells }
    }

    /// Digits between the brackets of a colour, or `None` if colours are single digits.
    fn digits(&self) -> Option<usize> {
        (self.colours > 10).then(|| (self.colours - 1).ilog10() as usize + 1)
    }

    /// Bytes in a printed colour.
    fn cell_width(&self) -> usize {
        self.digits().map_or(1, |digits| digits + 2)
    }

    fn write_cells(&self, cells: &[Colour], out: &mut dyn Write) -> io::Result<()> {
        let Some(digits) = self.digits() else {
            return out.write_all(&cells.iter().map(|&cell| b'0' + cell as u8).collect::<Vec<_>>());
        };
        let mut text = vec![b'['; cells.len() * self.cell_width()];
        for (text, &cell) in text.chunks_mut(self.cell_width()).zip(cells) {
            let mut rest = cell;
            for digit in text[1..=digits].iter_mut().rev() {
                (*digit, rest) = (b'0' + (rest % 10) as u8, rest / 10);
            }
            text[digits + 1] = b']';
        }
        out.write_all(&text)
    }

    fn write_line(&self, lead: &str, cells: &[Colour], out: &mut dyn Write) -> io::Result<()> {
        out.write_all(lead.as_bytes())?;
        self.write_cells(cells, out)?;
        out.write_all(b"\n")
    }

    fn write_region(&self, region: Region, area: Rect, out: &mut dyn Write) -> io::Result<()> {
        let fills = &self.fills;
        self.write_line("=F", &[fills.far(region)], out)?;
        let rows = if region == Region::Upper { area.top..0 } else { 0..area.top.saturating_add_unsigned(area.height) };
        let mut cells = Vec::new();
        for y in rows {
            if fills.at(y) != fills.far(region) {
                self.write_line("=R", &[fills.at(y)], out)?;
            }
            for offset in (0..area.width).step_by(PRINT_CHUNK) {
                cells.resize((area.width - offset).min(PRINT_CHUNK as u64) as usize, 0);
                self.sample_row(area.left.saturating_add_unsigned(offset), y, 1, &mut cells);
                self.write_cells(&cells, out)?;
            }
            out.write_all(b"\n")?;
        }
        Ok(())
    }
}

impl State for DidigmState<'_> {
    fn write_result(&self, out: &mut dyn Write) -> io::Result<()> {
        let area = self.printed();
        writeln!(out, "=C{}", written(self.colours))?;
        self.write_region(Region::Upper, area, out)?;
        out.write_all(b",\n")?;
        self.write_region(Region::Lower, area, out)
    }

    fn result_size(&self) -> u128 {
        let area = self.printed();
        (u128::from(area.width) * self.cell_width() as u128 + 1).saturating_mul(area.height.into())
    }

    /// Unlike the result, this gives positions, and its size follows what is occupied.
    fn inspect(&self, out: &mut dyn Write) -> io::Result<()> {
        let cells = self.contents.expand(default_memory_cap()).ok_or(io::ErrorKind::OutOfMemory)?;
        let playfield = Playfield { fills: self.fills.clone(), cells };
        self.write_line("fill ", &[playfield.fills.far(Region::Upper)], out)?;
        for &(y, fill) in playfield.fills.changes() {
            self.write_line(&format!("from row {y} fill "), &[fill], out)?;
        }
        let mut cells = [0; WORD];
        for key in in_reading_order(playfield.cells.keys()) {
            let (left, top) = corner(key);
            for (y, occupied) in (top..).zip(playfield.cells.occupied(key)) {
                let Some(first) = ones(occupied).next() else { continue };
                let (x, cells) = (left + first as i64, &mut cells[first..=occupied.ilog2() as usize]);
                playfield.read_row(x, y, cells);
                self.write_line(&format!("row {y} column {x}: "), cells, out)?;
            }
        }
        Ok(())
    }

    fn counts(&self) -> Option<Vec<(String, u128)>> {
        Some(
            counts(&self.fills, &self.contents)
                .into_iter()
                .map(|(colour, count)| (colour.to_string(), count))
                .collect(),
        )
    }

    fn decides_next_step(&self) -> bool {
        // A tree is not searched for cycles: HashLife skips them anyway, and single steps would waste its cache.
        let Contents::Blocks(cells) = &self.contents else { return false };
        let playfield = Playfield { fills: self.fills.clone(), cells: cells.clone() };
        let tables = Tables::gather(&playfield, self.colours, self.template, MOST_TABLE_BYTES);
        // The outcome of a conflict is no colour.
        let is_certain =
            |tables: &Tables, region| tables.acting_on(region).changes().all(|(_, next)| next < self.colours);
        tables.is_some_and(|tables| Region::BOTH.into_iter().all(|region| is_certain(&tables, region)))
    }

    fn save(&self, out: &mut Encoder<'_>) {
        self.contents.save_around(out, |out| out.put(&self.fills));
    }

    #[cfg(not(executable))]
    fn view(&self) -> &dyn View {
        self
    }
}

/// Whether two rectangles share a cell.
fn overlap(a: Rect, b: Rect) -> bool {
    let before_end = |start: i64, other: i64, length: u64| start < other.saturating_add_unsigned(length);
    before_end(a.left, b.left, b.width)
        && before_end(b.left, a.left, a.width)
        && before_end(a.top, b.top, b.height)
        && before_end(b.top, a.top, a.height)
}

impl View for DidigmState<'_> {
    fn is_plane(&self) -> bool {
        true
    }

    fn extent(&self) -> Rect {
        let area = self.printed();
        Rect { height: area.height.max(1), ..area }
    }

    fn sample_row(&self, left: i64, y: i64, stride: u64, symbols: &mut [u32]) {
        self.contents.sample_row(left, y, stride, symbols);
        let fill = self.fills.at(y);
        symbols.iter_mut().for_each(|cell| *cell ^= fill);
    }

    fn background(&self) -> u32 {
        self.fills.far(Region::Lower)
    }

    fn symbol_name(&self, symbol: u32) -> String {
        written(symbol)
    }

    fn marks(&self, area: Rect) -> Vec<Mark> {
        let shows_border = area.top <= 0 && area.top.saturating_add_unsigned(area.height) >= 0;
        let mut marks = Vec::from_iter(shows_border.then_some(Mark::Border { y: 0 }));
        let reach = |key: Key| {
            let (left, top) = corner(key);
            Rect { left, top, width: (WORD + SITE_WIDTH) as u64, height: (ROWS + SITE_HEIGHT) as u64 }
        };
        let Some(playfield) = around_sites(&self.contents, &self.fills, self.template, default_memory_cap()) else {
            return marks;
        };
        for key in self.template.blocks_with_sites(&playfield).into_iter().filter(|&key| overlap(reach(key), area)) {
            self.template.scan_block(&playfield, key, |left, top, _| {
                let site = Rect { left, top, width: SITE_WIDTH as u64, height: SITE_HEIGHT as u64 };
                marks.extend((marks.len() < MOST_MARKS && overlap(site, area)).then_some(Mark::Rule(site)));
            });
        }
        marks
    }
}
