//! Running passes until the round, the budget or the program ends.
//!
//! A pass that changes a guarded cell is thrown away. So is one whose last generation changes nothing, in a program
//! that halts when still: it is done again a step at a time, to find the exact step.

use super::bit_plane::{BitPlane, CORE, HALO};
use super::bitmap::{self, origin};
use super::masks::Surroundings;
use super::pass::{Pass, Scratch};
use super::tiles::Tiles;
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::kernels::Kernels;
use crate::runtime::plane::block::{ROWS, WORD};
use crate::runtime::plane::cells::{Cells, corner};
use crate::runtime::plane::grid::{Key, in_reading_order};
use crate::runtime::plane::kernels::Circuits;
use crate::runtime::plane::stepper::{Optimised, TierStop};
use crate::runtime::plane::threads::Threads;
use crate::runtime::strategy::weights::plane::{SLICED_PASS, sliced_tile};

/// Why a plane is not bit-sliced, when it is for want of memory.
pub const TOO_LARGE: &str = "its tiles would outgrow the memory limit";

/// Passes between two sortings of the awake tiles.
const PASSES_PER_SORT: u64 = 32;

/// The tiles that one table steps.
pub struct Part {
    tiles: Tiles,
    circuits: Circuits,
}

/// The tiles that own a cell within `reach` of a block.
fn tiles_near(block: Key, reach: usize) -> impl Iterator<Item = Key> {
    let tiles = |start: i64, length: usize| {
        (start - reach as i64).div_euclid(CORE as i64)..=(start + (length + reach) as i64 - 1).div_euclid(CORE as i64)
    };
    let (left, top) = corner(block);
    let columns = tiles(left, WORD);
    tiles(top, ROWS).flat_map(move |row| columns.clone().map(move |column| (column, row)))
}

impl Part {
    /// Loads `cells`, whose symbols are the values of the circuits' planes, unless that takes over `most_bytes`.
    ///
    /// `outside` has the keys of the blocks in which the `surroundings` have symbols that no tile owns.
    pub fn new(
        cells: &Cells,
        outside: impl IntoIterator<Item = Key>,
        circuits: Circuits,
        surroundings: Box<dyn Surroundings>,
        most_bytes: usize,
    ) -> Option<Self> {
        let mut tiles = Tiles::new(circuits.planes, surroundings);
        let owners = cells.keys().flat_map(|block| tiles_near(block, 0));
        for key in in_reading_order(owners.chain(outside.into_iter().flat_map(|block| tiles_near(block, HALO)))) {
            let plane = |index: usize| {
                let block = |block| cells.planes(block).get(index).copied().unwrap_or_default();
                BitPlane::from_bitmap(&bitmap::from_blocks(origin(key), &block)).core()
            };
            tiles.insert(key, &Vec::from_iter((0..circuits.planes).map(plane)));
            if tiles.memory() > most_bytes {
                return None;
            }
        }
        Some(Self { tiles, circuits })
    }

    /// About how many bytes it holds.
    pub fn memory(&self) -> usize {
        self.tiles.memory()
    }

    /// Adds its present state to `cells`.
    fn write_into(&self, cells: &mut Cells) {
        for id in self.tiles.ids() {
            for (index, plane) in
                self.tiles.current(id).iter().enumerate().filter(|(_, plane)| **plane != BitPlane::EMPTY)
            {
                bitmap::paint(cells, 1 << index, origin(self.tiles.tile(id).key), &plane.to_bitmap());
            }
        }
    }
}

/// A plane in the bit-sliced tier. Its parts have no tile in common, and they keep in step.
pub struct Sliced {
    parts: Vec<Part>,
    width: VectorWidth,
    halts_if_still: bool,
    /// Whether a pass has shown that the halt is near.
    is_halting: bool,
    /// The generations and the phase of the last pass.
    last_pass: (usize, usize),
    passes: u64,
    /// Keeps the code alive.
    _kernels: Kernels,
}

impl Sliced {
    /// A plane of `parts`, whose circuits have vectors of `width` and come from `kernels`.
    pub fn new(parts: Vec<Part>, width: VectorWidth, halts_if_still: bool, kernels: Kernels) -> Self {
        Self { parts, width, halts_if_still, is_halting: false, last_pass: (0, 0), passes: 0, _kernels: kernels }
    }

    /// Works out a pass of every awake tile, without making it the present state.
    fn compute(
        &self,
        (generations, phase): (usize, usize),
        scratch: &mut Scratch,
        threads: &mut Threads,
        host: &mut Host,
    ) {
        for Part { tiles, circuits } in &self.parts {
            let pass =
                Pass { tiles, circuits: *circuits, width: self.width.min(VectorWidth::widest()), phase, generations };
            let awake = tiles.awake().len();
            // Assembling a tile and comparing it take about as long as one more generation.
            let work = (awake * (generations + 1)) as Work * sliced_tile(circuits.planes, self.width) * 6 / 7;
            match threads.plan(awake, work, host) {
                // SAFETY: there is no other thread.
                1 => unsafe { pass.work(0..awake, scratch) },
                count => threads.share(count, awake, &|batches| {
                    let mut scratch = Scratch::default();
                    // SAFETY: each tile is given out once.
                    batches.for_each(|batch| unsafe { pass.work(batch, &mut scratch) });
                }),
            }
        }
    }

    fn tiles(&mut self) -> impl Iterator<Item = &mut Tiles> {
        self.parts.iter_mut().map(|part| &mut part.tiles)
    }
}

impl Optimised for Sliced {
    fn run(
        &mut self,
        budget: u64,
        most_bytes: usize,
        threads: &mut Threads,
        host: &mut Host,
    ) -> (u64, Option<TierStop>) {
        let (mut done, mut scratch) = (0, Scratch::default());
        while done < budget {
            if self.memory() > most_bytes {
                return (done, Some(TierStop::Full));
            }
            let generations = if self.is_halting { 1 } else { (budget - done).min(HALO as u64) };
            let alternates = self.parts.iter().any(|part| part.circuits.alternates);
            let pass = (generations as usize, usize::from(alternates && (host.steps + done) % 2 == 1));
            if std::mem::replace(&mut self.last_pass, pass) != pass {
                self.tiles().for_each(Tiles::wake_all);
            }
            host.after(done, |host| self.compute(pass, &mut scratch, threads, host));
            if self.tiles().any(|tiles| tiles.is_guarded()) {
                return (done, Some(TierStop::Guarded));
            }
            if self.halts_if_still && !self.tiles().any(|tiles| tiles.has_changed()) {
                self.is_halting = true;
                return (done, (generations == 1).then_some(TierStop::Halted));
            }
            self.tiles().for_each(Tiles::commit);
            (done, self.passes) = (done + generations, self.passes + 1);
            if self.passes.is_multiple_of(PASSES_PER_SORT) {
                self.tiles().for_each(Tiles::sort_awake);
            }
            if generations == HALO as u64 && self.tiles().all(|tiles| tiles.awake().is_empty()) {
                // Every tile repeats its last pass, so all further passes are done already.
                if self.halts_if_still {
                    host.report_never_halts();
                }
                if !host.is_unlimited {
                    done = budget - (budget - done) % generations;
                }
            }
            if host.spend(SLICED_PASS) {
                break;
            }
        }
        (done, None)
    }

    fn cells(&self) -> Cells {
        let mut cells = Cells::default();
        self.parts.iter().for_each(|part| part.write_into(&mut cells));
        cells
    }

    fn memory(&self) -> usize {
        self.parts.iter().map(Part::memory).sum()
    }
}
