//! Finding the *sites* of a plane: the places that match the template, each of which states one rule.
//!
//! ```text
//! m m d     two cells of the region's marker, and the destination,
//! w w w
//! w w w     above the window that is to become it
//! w w w
//! ```
//!
//! A site that lies wholly in fill is repeated all along its rows. It is *endless*, and is found from
//! the fills alone. Every other site has a stored cell, so there are finitely many.

use super::fills::Fills;
use super::playfield::Playfield;
use super::region::{Colour, Region, Window};
use crate::runtime::base::codec::{Codec, Decoder, Encoder, Malformed};
use crate::runtime::plane::block::{ROWS, WORD};
use crate::runtime::plane::corner;
use crate::runtime::plane::grid::{Key, in_reading_order};

/// Columns in a site.
pub const SITE_WIDTH: usize = 3;

/// Rows in a site.
pub const SITE_HEIGHT: usize = 4;

/// The rule that a site states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SiteRule {
    /// What it matches.
    pub window: Window,
    /// What the middle cell becomes.
    pub destination: Colour,
}

/// What marks a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Template {
    /// The marker of each region.
    pub markers: [Colour; 2],
}

impl Codec for Template {
    fn encode(&self, out: &mut Encoder<'_>) {
        self.markers.iter().for_each(|marker| out.put(marker));
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        Ok(Self { markers: [input.get()?, input.get()?] })
    }
}

impl Template {
    /// The colour that marks sites in `region`.
    pub fn marker(self, region: Region) -> Colour {
        self.markers[region as usize]
    }

    /// The marker of a site whose top row is `y`, or `None` if that site would straddle the border.
    fn marker_at(self, y: i64) -> Option<Colour> {
        (Region::of(y) == Region::of(y + SITE_HEIGHT as i64 - 1)).then(|| self.marker(Region::of(y)))
    }

    /// The endless sites, each with the region that holds it, and perhaps more than once.
    pub fn endless_sites(self, fills: &Fills) -> Vec<(Region, SiteRule)> {
        let tops = fills.rows_near_changes(-(SITE_HEIGHT as i64)..1).into_iter();
        let site = |y| (Region::of(y), SiteRule { window: fills.window(y + 2), destination: fills.at(y) });
        tops.filter(|&y| self.marker_at(y) == Some(fills.at(y))).map(site).collect()
    }

    /// Reports the column and rule of each finite site that lies within `rows`, of which the first is row `y`.
    pub fn scan(self, rows: [&[Colour]; SITE_HEIGHT], y: i64, fills: &Fills, mut found: impl FnMut(usize, SiteRule)) {
        let Some(marker) = self.marker_at(y) else { return };
        let endless = (fills.at(y) == marker).then(|| SiteRule { window: fills.window(y + 2), destination: marker });
        for (column, head) in rows[0].windows(SITE_WIDTH).enumerate().filter(|(_, head)| head[..2] == [marker; 2]) {
            let window = std::array::from_fn(|index| rows[1 + index / 3][column + index % 3]);
            let site = SiteRule { window, destination: head[2] };
            if Some(site) != endless {
                found(column, site);
            }
        }
    }

    /// The blocks in which a finite site may start, in reading order.
    pub fn blocks_with_sites(self, playfield: &Playfield) -> Vec<Key> {
        // Where the fill is the marker, a site can start outside the block that holds its stored cell.
        let starts = playfield
            .cells
            .keys()
            .flat_map(|(x, y)| [(x, y), (x - 1, y), (x, y - 1), (x - 1, y - 1)].into_iter().enumerate());
        let may_start = |&(index, key): &(usize, Key)| {
            let marker = self.marker(Region::of(key.1));
            if index == 0 {
                playfield.cells_of(marker, key) != [0; ROWS]
            } else {
                playfield.fills.rows::<ROWS>(corner(key).1).contains(&marker)
            }
        };
        in_reading_order(starts.filter(may_start).map(|(_, key)| key))
    }

    /// Reports the first cell and the rule of each finite site that starts in a block.
    pub fn scan_block(self, playfield: &Playfield, key: Key, mut found: impl FnMut(i64, i64, SiteRule)) {
        let (left, top) = corner(key);
        let marked = (top..).zip(playfield.cells_of(self.marker(Region::of(top)), key));
        let mut rows = [[0; WORD + SITE_WIDTH - 1]; SITE_HEIGHT];
        // The second marker of a site that starts in the last column is in the next block.
        for (y, _) in marked.filter(|&(_, markers)| markers & (markers >> 1 | 1 << (WORD - 1)) != 0) {
            (y..).zip(&mut rows).for_each(|(y, row)| playfield.read_row(left, y, row));
            let rows = rows.each_ref().map(|row| &row[..]);
            self.scan(rows, y, &playfield.fills, |column, site| found(left + column as i64, y, site));
        }
    }
}
