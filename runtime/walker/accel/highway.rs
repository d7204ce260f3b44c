//! Proving that a head is on a [highway](crate::runtime::walker::trail), and skipping its periods.
//!
//! It is for a head that reads and writes only its own cell. Some steps are recorded, and the shortest period of their
//! states and symbols is the candidate. Suppose that the last period began in the state that the head is in now, one shift
//! back. Every later period will be the same if each finds, one more shift along, what that one found on its first visit to a
//! cell. So walk along the line from each visited cell. The cells up to the next visited one, that included, must hold
//! what was found. Past the last visited cell of a line they must all be background, and so must what was found.

use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::period::shortest_period;
use crate::runtime::base::sort::sort_by_key;
use crate::runtime::strategy::weights::walker::{BUFFERED_TILE, TRAIL_CELL};
use crate::runtime::walker::geometry::{Area, Point};
use crate::runtime::walker::grid::SparseGrid;
use crate::runtime::walker::state::WalkerState;
use crate::runtime::walker::tile::{Symbol, TILE_SIDE};
use crate::runtime::walker::trail::{Ray, ShiftLines};

/// A proof gives up after looking at this many cells for each step of the period. A highway that has left the older
/// cells behind needs fewer.
const CELLS_PER_STEP: usize = 4 * TILE_SIDE as usize;

/// How a step began.
#[derive(Clone, Copy)]
pub struct Visit {
    cell: Point,
    control: u32,
    symbol: Symbol,
}

impl Visit {
    /// The step that is next.
    pub fn next_in(WalkerState { grid, head }: &WalkerState) -> Self {
        Self { cell: head.cell, control: head.control, symbol: grid.get(head.cell) }
    }
}

/// Where the highway is being built on one line.
struct Front {
    line: Point,
    /// The first place that is not yet in the trail.
    start: i64,
    /// The first and last places that the last whole period visited.
    visited: [i64; 2],
    /// What the head leaves on this line for good.
    symbol: Symbol,
}

/// A proved highway.
pub struct Highway {
    /// The steps in one period.
    pub period: u64,
    /// Its lines.
    pub lines: ShiftLines,
    fronts: Vec<Front>,
    /// The steps since the period that the fronts describe.
    pub age: u64,
}

impl Highway {
    /// Tries to prove that the run, whose latest steps were `trace`, is on a highway.
    pub fn prove(trace: &[Visit], WalkerState { grid, head }: &WalkerState, host: &mut Host) -> Option<Self> {
        let period = shortest_period(&Vec::from_iter(trace.iter().map(|visit| (visit.control, visit.symbol))));
        let last_period = &trace[trace.len().checked_sub(2 * period)? + period..];
        let lines = ShiftLines { shift: head.cell - last_period[0].cell };
        let suits_trail = grid.trail.rays().is_empty() || grid.trail.lines == lines;
        if last_period[0].control != head.control || lines.shift == Point::HERE || !suits_trail {
            return None;
        }
        let mut visits =
            Vec::from_iter(last_period.iter().enumerate().map(|(step, it)| (lines.locate(it.cell), step, it.symbol)));
        sort_by_key(&mut visits, |&(place, step, _)| (place, step));
        visits.dedup_by_key(|&mut (place, ..)| place);

        // A line that starts inside this area and leaves it meets only background from there on.
        let used =
            last_period.iter().fold(grid.buffer.area.union(grid.tiled_area()), |area, it| area.including(it.cell));
        let (mut fronts, mut allowed) = (Vec::new(), CELLS_PER_STEP * period);
        for visits in visits.chunk_by(|(one, ..), (other, ..)| one.0 == other.0) {
            let (line, first) = visits[0].0;
            for (index, &((_, place), _, found)) in visits.iter().enumerate() {
                let next_visited = visits.get(index + 1).map(|&((_, next), ..)| next);
                for ahead in place + 1..=next_visited.unwrap_or(i64::MAX) {
                    let cell = lines.cell(line, ahead);
                    host.spend(TRAIL_CELL);
                    allowed = allowed.checked_sub(1).filter(|_| grid.get(cell) == found)?;
                    if next_visited.is_none() && !used.contains(cell) {
                        break;
                    }
                }
            }
            let (symbol, last) = (grid.get(lines.cell(line, first)), visits[visits.len() - 1].0.1);
            // A resumed run goes on with the ray that it has.
            let start = grid.trail.ray(line).map_or(Some(first), |ray| {
                let joins =
                    ray.symbol == symbol && (ray.places.end..first).all(|it| grid.get(lines.cell(line, it)) == symbol);
                (joins && ray.places.end <= first).then_some(ray.places.end)
            })?;
            fronts.push(Front { line, start, visited: [first, last], symbol });
        }
        Some(Self { period: period as u64, lines, fronts, age: 0 })
    }

    /// The work of one [`Highway::skip`], however many periods it skips.
    pub fn skipping_work(&self) -> Work {
        let cells: u64 = self.fronts.iter().map(|front| front.visited[1].abs_diff(front.visited[0]) + 2).sum();
        8 * BUFFERED_TILE + 2 * TRAIL_CELL * cells
    }

    /// Skips `periods`, at least 1: the cells that are being worked on move ahead, and the rays grow to follow them.
    pub fn skip(&mut self, periods: u64, WalkerState { grid, head }: &mut WalkerState) -> Result<(), Fault> {
        let reach = i128::from(self.lines.shift.length()) * (i128::from(periods) + i128::from(self.period));
        if i128::from(head.cell.length()) + reach > Area::REACHABLE.last.x.into() {
            return Err(Fault::new(
                "the head would go more than 10^18 cells from its start, which is the edge of the plane",
            ));
        }
        let (stepped, periods) = ((self.age / self.period) as i64, periods as i64);
        self.age %= self.period;
        grid.flush_buffer();
        grid.trail.lines = self.lines;
        for front in &mut self.fronts {
            front.advance(stepped, periods, grid);
        }
        head.cell = self.lines.cell(head.cell, periods);
        Ok(())
    }
}

impl Front {
    /// Catches up with the periods that have been `stepped`, and moves on by `skipped` more.
    fn advance(&mut self, stepped: i64, skipped: i64, grid: &mut SparseGrid) {
        let (&mut Self { line, start, symbol, .. }, lines) = (&mut *self, grid.trail.lines);
        let [first, last] = self.visited.map(|place| place + stepped);
        // The period that is under way may have got one place further. The foremost cell moves first, to make room.
        for place in (start..=last + 1).rev() {
            let taken = grid.take(lines.cell(line, place));
            if place >= first {
                grid.write(lines.cell(line, place + skipped), &[taken]);
            }
        }
        (self.start, self.visited) = (first + skipped, [first + skipped, last + skipped]);
        if symbol != 0 {
            grid.trail.extend(Ray { line, places: start..self.start, symbol });
        }
    }
}
