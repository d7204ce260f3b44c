//! Finding the sites that a step may change.
//!
//! They are listed before the step and after it, and the difference is applied to the tables. Most changes are far
//! from any marker, and cost only a few probes of the set of tiles that have one.

use std::ops::Range;

use super::fills::Fills;
use super::playfield::Playfield;
use super::region::{Colour, Region};
use super::template::{SITE_HEIGHT, SITE_WIDTH, SiteRule, Template};
use crate::runtime::base::sort::sort_by_key;
use crate::runtime::plane::block::ones;
use crate::runtime::plane::corner;
use crate::runtime::plane::grid::Grid;
use crate::runtime::plane::scalar::{Scalar, tile_of};
use crate::runtime::plane::square::{Mask, SIDE};

/// Where sites may be, and where they may be changing.
pub struct SiteSearch {
    template: Template,
    /// Holds each tile of the scalar tier that has a marker, other than in its fill. No other tier moves a marker.
    marked: Grid<()>,
    /// The size of `marked` at which to drop the tiles that are gone.
    prune_at: usize,
    /// Each row in which a changing site may start, with the columns in which it may.
    starts: Vec<(i64, Range<i64>)>,
    /// Room for the rows of those sites.
    rows: [Vec<Colour>; SITE_HEIGHT],
}

impl SiteSearch {
    /// A search that knows of no marker yet.
    pub fn new(template: Template) -> Self {
        let (marked, prune_at, starts, rows) = Default::default();
        Self { template, marked, prune_at, starts, rows }
    }

    /// Takes note of the markers of a first state.
    pub fn mark_all(&mut self, playfield: &Playfield) {
        for key in playfield.cells.keys() {
            let ((left, top), markers) =
                (corner(key), playfield.cells_of(self.template.marker(Region::of(key.1)), key));
            for (y, markers) in (top..).zip(markers).filter(|&(_, markers)| markers != 0) {
                let tiles = [markers.trailing_zeros(), markers.ilog2()].map(|x| tile_of(left + i64::from(x), y));
                self.marked.extend((tiles[0].0..=tiles[1].0).map(|column| ((column, tiles[0].1), ())));
            }
        }
    }

    /// Finds where sites may change, in a step that is computed but not committed. `fills` are before it and after it.
    pub fn locate(&mut self, scalar: &Scalar, fills @ [before, after]: [&Fills; 2]) {
        self.starts.clear();
        for tile in scalar.awake() {
            let ((left, top), (changes, next)) = (tile.origin(), tile.changes());
            let marker = self.template.marker(Region::of(top + 1));
            let has_marker = |(row, cells)| {
                let difference = marker ^ after.at(top + row as i64);
                ones(cells).any(|column| next.get(column, row) == difference)
            };
            if !self.marked.contains_key(&tile_of(left + 1, top + 1)) && changes.iter().any(has_marker) {
                self.marked.insert(tile_of(left + 1, top + 1), ());
            }
        }
        scalar.awake().for_each(|tile| self.add_starts(tile.origin(), tile.changes().0, fills));
        if !std::ptr::eq(before, after) {
            // A finite site has a stored cell, and its other cells change with their fill.
            let rows = |top: i64| top - SITE_HEIGHT as i64..top + (SIDE + SITE_HEIGHT) as i64;
            for tile in scalar.tiles().filter(|tile| before.differs_within(after, rows(tile.origin().1))) {
                self.add_starts(tile.origin(), tile.occupied(), fills);
            }
        }
        sort_by_key(&mut self.starts, |(y, columns)| (*y, columns.start));
        self.starts.dedup_by(|(y, columns), (kept_y, kept)| {
            let touches = y == kept_y && columns.start <= kept.end;
            kept.end = if touches { kept.end.max(columns.end) } else { kept.end };
            touches
        });
        if self.marked.len() > self.prune_at {
            self.marked.retain(|&key, ()| scalar.has_tile(key));
            self.prune_at = 2 * self.marked.len();
        }
    }

    /// Adds the places from which a site reaches some `cells` of the square from `(left, top)`.
    fn add_starts(&mut self, (left, top): (i64, i64), cells: &Mask, fills: [&Fills; 2]) {
        let (column, row) = tile_of(left + 1, top + 1);
        let (marker, above) = (self.template.marker(Region::of(row)), SITE_HEIGHT - 1);
        let is_marked = |key| self.marked.contains_key(&key);
        if !fills.iter().any(|fills| fills.has_within(marker, top - above as i64..top + SIDE as i64))
            && ![(column, row), (column - 1, row), (column, row - 1), (column - 1, row - 1)].into_iter().any(is_marked)
        {
            return;
        }
        let reached = cells.iter().fold(0, |rows, (row, _)| rows | ((1u128 << SITE_HEIGHT) - 1) << row);
        for first in (0..SIDE + above).filter(|first| reached >> first & 1 == 1) {
            let columns =
                cells.words[first.saturating_sub(above)..SIDE.min(first + 1)].iter().fold(0, |any, row| any | row);
            let start = left + i64::from(columns.trailing_zeros()) + 1 - SITE_WIDTH as i64;
            self.starts.push((top + first as i64 - above as i64, start..left + i64::from(columns.ilog2()) + 1));
        }
    }

    /// Lists the finite sites that start where [`SiteSearch::locate`] found, each with its region.
    pub fn list(&mut self, scalar: &mut Scalar, fills: &Fills, sites: &mut Vec<(Region, SiteRule)>) {
        sites.clear();
        for (top, columns) in &self.starts {
            let region = Region::of(*top);
            let mut read = |y: i64, row: &mut Vec<Colour>| {
                row.resize((columns.end - columns.start) as usize + SITE_WIDTH - 1, 0);
                scalar.read_row(columns.start, y, row);
                let fill = fills.at(y);
                row.iter_mut().for_each(|cell| *cell ^= fill);
            };
            let [first, rest @ ..] = &mut self.rows;
            read(*top, first);
            if first.array_windows().any(|pair| *pair == [self.template.marker(region); 2]) {
                (top + 1..).zip(rest).for_each(|(y, row)| read(y, row));
                let rows = self.rows.each_ref().map(Vec::as_slice);
                self.template.scan(rows, *top, fills, |_, site| sites.push((region, site)));
            }
        }
    }

    /// How many rows [`SiteSearch::list`] looks at.
    pub fn rows(&self) -> usize {
        self.starts.len()
    }
}
