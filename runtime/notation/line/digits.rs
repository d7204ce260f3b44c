//! Rows of digits, on a line that widens at both ends or on a ring: reading a first row.

use std::fmt;

use crate::runtime::base::codec::{Decoder, Malformed, codec, require};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::random;
use crate::runtime::base::setup::Setup;
use crate::runtime::base::text::Text;
use crate::runtime::hashlife::TREE_TAG;
use crate::runtime::line::{FLAT_TAG, FlatRow, Frame, LONGEST_ROW, Row, TreeRow};

/// Cells that are written as `0`, `1` and so on.
#[derive(Clone, Copy, Debug)]
pub struct DigitNotation {
    /// How many symbols there are, from 1 to 10.
    pub symbols: u32,
    /// The number of cells, if the row is a ring.
    pub ring: Option<usize>,
}
codec!(struct DigitNotation { symbols, ring });

impl DigitNotation {
    /// The most cells in a ring, or in a random row.
    pub const MAX_CELLS: u64 = 1 << 28;

    /// The row that a run starts from: a snapshot's, INPUT's, a random one, or a lone 1.
    pub fn start(&self, setup: &Setup) -> Result<Row, Fault> {
        let mut row = match (&setup.resume, &setup.input, setup.random_cells) {
            (Some(body), ..) => return Ok(self.restore(body)?),
            (None, Some(input), _) => self.parse(&input.text()?)?,
            (None, None, Some(cells)) => self.random(cells, setup.seed)?,
            (None, None, None) => FlatRow::new(0, std::iter::once(1 % self.symbols), 0, 1),
        };
        row.frame.length = self.ring.map_or(row.frame.length, |length| length as u128);
        Ok(Row::Flat(row))
    }

    fn parse(&self, text: &Text) -> Result<FlatRow, Fault> {
        let (digits, offset) = (text.content.trim(), text.content.len() - text.content.trim_start().len());
        let is_cell = |character: char| character.to_digit(10).is_some_and(|digit| digit < self.symbols);
        if let Some((index, found)) = digits.char_indices().find(|&(_, character)| !is_cell(character)) {
            let cause = match found {
                '\n' => "a row is one line, and this has several".to_owned(),
                _ => format!("a cell is a digit from 0 to {}, not {found:?}", self.symbols - 1),
            };
            return Err(text.fault(offset + index, &cause));
        }
        if let Some(length) = self.ring.filter(|&length| digits.len() > length) {
            let cause = format!("the row has {} cells, and the ring only {length}", digits.len());
            return Err(text.fault(offset + length, &cause));
        }
        Ok(FlatRow::new(0, digits.bytes().map(|digit| u32::from(digit - b'0')), 0, 1))
    }

    fn random(&self, cells: u64, seed: u64) -> Result<FlatRow, Fault> {
        let (most, place) = self.ring.map_or((Self::MAX_CELLS, ""), |length| (length as u64, " on this ring"));
        if cells > most {
            return Err(Fault::usage(format!("--random allows at most {most} cells{place}")));
        }
        let symbol = |index| ((u128::from(random::bits(seed, &[index])) * u128::from(self.symbols)) >> 64) as u32;
        Ok(FlatRow::new(0, (0..cells).map(symbol), 0, 1))
    }

    /// Reads the body of a snapshot. `docs/reference/snapshot-format.md` gives its layout.
    fn restore(&self, body: &[u8]) -> Result<Row, Malformed> {
        let mut input = Decoder::new(body);
        let tag: u8 = input.get()?;
        let frame = Frame { length: input.get()?, background: input.get()?, origin: input.get()? };
        require(frame.length <= LONGEST_ROW && frame.origin <= frame.length, "the row is too long, or out of place")?;
        require(frame.background < self.symbols, "the background is out of range")?;
        let is_this_ring = |length| tag == FLAT_TAG && frame == Frame::new(length as u128);
        require(self.ring.is_none_or(is_this_ring), "the row is not this ring")?;
        let row = match tag {
            FLAT_TAG => {
                let (start, cells): (u128, _) = (input.get()?, self.get_cells(&mut input)?);
                let is_within = start.checked_add(cells.len() as u128).is_some_and(|end| end <= frame.length);
                require(is_within, "a cell is past the end of the row")?;
                Row::Flat(FlatRow { frame, ..FlatRow::new(start, cells, 0, 1) })
            }
            TREE_TAG => {
                Row::Tree(TreeRow::restore(&mut input, frame, 1, |input| Ok(self.get_cells(input)?.collect()))?)
            }
            _ => return Err(Malformed("the form of the row is unknown")),
        };
        input.finish().map(|()| row)
    }

    fn get_cells<'a>(
        &self,
        input: &mut Decoder<'a>,
    ) -> Result<impl ExactSizeIterator<Item = u32> + use<'a>, Malformed> {
        let cells = input.get_bytes()?.iter().map(|&cell| u32::from(cell));
        require(cells.clone().all(|cell| cell < self.symbols), "a cell is out of range").map(|()| cells)
    }
}

impl fmt::Display for DigitNotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "digits 0 to {}", self.symbols - 1)
    }
}
