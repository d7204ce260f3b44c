//! The cells that a head leaves behind on a *highway*: a pattern that repeats while it moves.
//!
//! Each period moves the head by the same offset, the *shift*. Cells that are whole shifts apart form a *line*. On each
//! line that the head crosses, every period leaves one more cell of the same symbol. So any number of periods leave one
//! *ray* of equal cells on each line.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::geometry::Point;
use super::tile::Symbol;

/// The lines of one shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShiftLines {
    /// The offset from one cell of a line to the next. It is not zero.
    pub shift: Point,
}

impl ShiftLines {
    /// A cell's line, which is named by its cell nearest an axis, and how many shifts from there the cell is.
    pub fn locate(self, cell: Point) -> (Point, i64) {
        let Point { x, y } = self.shift;
        let place = if x.abs() >= y.abs() { cell.x.div_euclid(x) } else { cell.y.div_euclid(y) };
        (cell - self.shift * place, place)
    }

    /// The inverse of [`ShiftLines::locate`].
    pub fn cell(self, line: Point, place: i64) -> Point {
        line + self.shift * place
    }
}

/// Equal cells along one line.
#[derive(Clone, Debug)]
pub struct Ray {
    /// The line.
    pub line: Point,
    /// Which of its cells. There is at least one.
    pub places: Range<i64>,
    /// What they hold, which is not background.
    pub symbol: Symbol,
}

impl Ray {
    /// How many cells it has.
    pub fn length(&self) -> u64 {
        self.places.end.abs_diff(self.places.start)
    }
}

/// Rays with one shift.
#[derive(Clone, Debug)]
pub struct Trail {
    /// Their lines.
    pub lines: ShiftLines,
    /// In order of their lines, of which each has one at most.
    rays: Vec<Ray>,
}

impl Default for Trail {
    fn default() -> Self {
        Self::along(ShiftLines { shift: Point::new(1, 0) })
    }
}

impl Trail {
    /// A trail with no cells yet.
    pub fn along(lines: ShiftLines) -> Self {
        Self { lines, rays: Vec::new() }
    }

    /// The rays, in order of their lines.
    pub fn rays(&self) -> &[Ray] {
        &self.rays
    }

    fn find(&self, line: Point) -> Result<usize, usize> {
        self.rays.binary_search_by_key(&line, |ray| ray.line)
    }

    /// The ray on a line.
    pub fn ray(&self, line: Point) -> Option<&Ray> {
        self.find(line).ok().map(|index| &self.rays[index])
    }

    /// Adds a ray. If its line has one already, the new one must continue that.
    pub fn extend(&mut self, ray: Ray) {
        match self.find(ray.line) {
            Ok(index) => self.rays[index].places.end = ray.places.end,
            Err(index) => self.rays.insert(index, ray),
        }
    }

    /// The symbol that it has in `cell`, or background.
    pub fn get(&self, cell: Point) -> Symbol {
        let (line, place) = self.lines.locate(cell);
        self.ray(line).filter(|ray| ray.places.contains(&place)).map_or(0, |ray| ray.symbol)
    }

    /// The first and last cells of a ray, in reading order.
    pub fn ends(&self, ray: &Ray) -> [Point; 2] {
        let [first, last] = [ray.places.start, ray.places.end - 1].map(|place| self.lines.cell(ray.line, place));
        [first.min(last), first.max(last)]
    }

    /// How many cells it has.
    pub fn length(&self) -> u128 {
        self.rays.iter().map(|ray| u128::from(ray.length())).sum()
    }

    /// Its cells, in reading order.
    pub fn cells(&self) -> impl Iterator<Item = (Point, Symbol)> {
        let onward = self.lines.shift.max(self.lines.shift * -1);
        let mut next: BinaryHeap<_> =
            self.rays.iter().map(|ray| Reverse((self.ends(ray)[0], ray.length(), ray.symbol))).collect();
        std::iter::from_fn(move || {
            let Reverse((cell, left, symbol)) = next.pop()?;
            if left > 1 {
                next.push(Reverse((cell + onward, left - 1, symbol)));
            }
            Some((cell, symbol))
        })
    }
}
