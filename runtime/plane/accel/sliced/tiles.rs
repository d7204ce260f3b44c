//! The tiles of the bit-sliced tier, and which of them are awake.
//!
//! Each tile has two cores. A pass reads the current ones and writes the spare ones, so tiles can be done
//! in any order and on any thread, and a pass can be thrown away.

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicU16, Ordering};

use super::bit_plane::{BitPlane, CORE, HALO, Outline};
use super::bitmap::origin;
use super::masks::{Surroundings, TileMasks};
use crate::runtime::plane::block::ones;
use crate::runtime::plane::grid::{Grid, Key, around, in_reading_order};

/// The index of a tile.
pub type TileId = u32;

/// A tile that is always empty and never awake, and stands for every neighbour that is not stored.
const NOWHERE: TileId = 0;

/// Empty tiles are not worth collecting while there are fewer tiles than this.
const FEWEST_TO_COLLECT: usize = 64;

/// What a pass did to one tile.
#[derive(Clone, Copy, Default)]
pub struct TileReport(u16);

impl TileReport {
    const CHANGED: u16 = 1 << 9;
    const GUARDED: u16 = 1 << 10;

    /// `reach` is that of the changes over the whole pass, and `has_changed` tells of its last generation.
    pub fn new(reach: u16, has_changed: bool, is_guarded: bool) -> Self {
        Self(reach | (u16::from(has_changed) * Self::CHANGED) | (u16::from(is_guarded) * Self::GUARDED))
    }

    fn reach(self) -> u16 {
        self.0 & (Self::CHANGED - 1)
    }

    fn has_changed(self) -> bool {
        self.0 & Self::CHANGED != 0
    }
}

/// One of a tile's two cores.
#[derive(Clone, Copy)]
pub enum Core {
    /// What a pass reads.
    Current,
    /// What it writes.
    Spare,
}

/// A plane that one thread may write during a pass.
#[repr(transparent)]
struct SharedPlane(UnsafeCell<BitPlane>);

// SAFETY: current planes are only read through a shared reference, and `Tiles::spare` states who may write the others.
unsafe impl Sync for SharedPlane {}

/// What stays the same about a tile from pass to pass.
pub struct Tile {
    /// Its position.
    pub key: Key,
    /// The three by three tiles around it.
    pub neighbours: [TileId; 9],
    /// The frozen and guarded cells of its square, if it has any.
    pub masks: Option<Box<TileMasks>>,
    /// The planes of one core, then those of the other.
    planes: Box<[SharedPlane]>,
}

/// What changes about a tile. It is kept apart, so that little memory passes between threads.
#[derive(Clone, Copy, Default)]
struct Flags {
    /// Which core is current.
    side: u8,
    is_listed: bool,
    will_wake: bool,
    /// Whether the last generation of its last pass changed it. A sleeping tile repeats that pass.
    is_changing: bool,
}

/// All tiles.
pub struct Tiles {
    planes: usize,
    surroundings: Box<dyn Surroundings>,
    tiles: Vec<Tile>,
    flags: Vec<Flags>,
    ids: Grid<TileId>,
    /// Tiles that are empty, unlinked and ready for reuse.
    unused: Vec<TileId>,
    /// The tiles whose squares have changed since their last pass.
    awake: Vec<TileId>,
    /// One for each of `awake`.
    reports: Vec<AtomicU16>,
    /// How many tiles have the flag `is_changing`.
    changing: usize,
    /// How many tiles have masks.
    masked: usize,
    collect_at: usize,
}

impl Tiles {
    /// A plane with no tiles.
    pub fn new(planes: usize, surroundings: Box<dyn Surroundings>) -> Self {
        let (tiles, flags, ids, unused, awake, reports, changing, masked, collect_at) = Default::default();
        let mut empty =
            Self { planes, surroundings, tiles, flags, ids, unused, awake, reports, changing, masked, collect_at };
        empty.allocate();
        empty
    }

    /// About how many bytes it holds.
    pub fn memory(&self) -> usize {
        let tile = 2 * self.planes * size_of::<BitPlane>() + 4 * size_of::<Tile>();
        self.tiles.len() * tile + self.masked * size_of::<TileMasks>()
    }

    /// The tiles that the next pass must do.
    pub fn awake(&self) -> &[TileId] {
        &self.awake
    }

    /// Every stored tile, in no order.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = TileId> + '_ {
        self.ids.values().copied()
    }

    /// One tile.
    pub fn tile(&self, id: TileId) -> &Tile {
        &self.tiles[id as usize]
    }

    fn planes(&self, id: TileId, core: Core) -> *mut [BitPlane] {
        let side = self.flags[id as usize].side ^ core as u8;
        let planes = &self.tile(id).planes[usize::from(side) * self.planes..][..self.planes];
        std::ptr::slice_from_raw_parts_mut(planes.as_ptr().cast::<BitPlane>().cast_mut(), self.planes)
    }

    /// The planes of a tile's core.
    #[inline(always)]
    pub fn current(&self, id: TileId) -> &[BitPlane] {
        // SAFETY: only spare planes are written while `self` is shared, and sides change only when it is not.
        unsafe { &*self.planes(id, Core::Current) }
    }

    /// Where a pass writes a tile's next core.
    ///
    /// # Safety
    /// No other reference to this tile's spare planes may be alive.
    #[allow(clippy::mut_from_ref)]
    pub unsafe fn spare(&self, id: TileId) -> &mut [BitPlane] {
        // SAFETY: the planes are in cells, nothing reads the spare side, and the caller is its only writer.
        unsafe { &mut *self.planes(id, Core::Spare) }
    }

    /// Records what the pass did to the tile at `index` of [`Tiles::awake`].
    pub fn report(&self, index: usize, report: TileReport) {
        self.reports[index].store(report.0, Ordering::Relaxed);
    }

    fn reports(&self) -> impl Iterator<Item = (TileId, TileReport)> {
        self.awake.iter().zip(&self.reports).map(|(&id, report)| (id, TileReport(report.load(Ordering::Relaxed))))
    }

    /// Whether the pass changed a guarded cell.
    pub fn is_guarded(&self) -> bool {
        self.reports().any(|(_, report)| report.0 & TileReport::GUARDED != 0)
    }

    /// Whether the last generation of the pass changed any cell, of a sleeping tile too.
    pub fn has_changed(&self) -> bool {
        let were_changing = || self.awake.iter().filter(|&&id| self.flags[id as usize].is_changing).count();
        self.reports().any(|(_, report)| report.has_changed()) || self.changing > were_changing()
    }

    /// Makes the pass's cores current, and wakes the tiles that its changes reach.
    pub fn commit(&mut self) {
        for index in 0..self.awake.len() {
            let (id, report) = (self.awake[index], TileReport(*self.reports[index].get_mut()));
            let flags = &mut self.flags[id as usize];
            self.changing = self.changing + usize::from(report.has_changed()) - usize::from(flags.is_changing);
            (flags.side, flags.is_changing) = (flags.side ^ 1, report.has_changed());
            self.wake_around(id, report.reach());
        }
        self.list_woken();
        if self.ids.len() >= self.collect_at {
            self.collect();
        }
    }

    /// Wakes every tile in which anything could happen. A tile that sleeps through passes of one length may change
    /// in a pass of another.
    pub fn wake_all(&mut self) {
        for id in self.ids().collect::<Vec<_>>() {
            self.wake(id);
            self.wake_around(id, self.reach(id));
        }
        self.list_woken();
        self.sort_awake();
    }

    /// Puts the awake tiles in reading order, so that neighbours are done together and by one thread.
    pub fn sort_awake(&mut self) {
        let keys = in_reading_order(self.awake.iter().map(|&id| self.tile(id).key));
        self.awake = keys.iter().map(|key| self.ids[key]).collect();
    }

    /// The tiles around whose squares hold a cell of this one.
    fn reach(&self, id: TileId) -> u16 {
        let mut outline = Outline::EMPTY;
        self.current(id).iter().for_each(|plane| outline.add(plane));
        outline.reach()
    }

    fn wake_around(&mut self, id: TileId, reach: u16) {
        for direction in ones(reach.into()) {
            let tile = self.tile(id);
            match tile.neighbours[direction] {
                NOWHERE => self.insert(around(tile.key)[direction], &[]).into_iter().for_each(|new| self.wake(new)),
                neighbour => self.wake(neighbour),
            }
        }
    }

    fn wake(&mut self, id: TileId) {
        let flags = &mut self.flags[id as usize];
        flags.will_wake = true;
        if !std::mem::replace(&mut flags.is_listed, true) {
            self.awake.push(id);
        }
    }

    fn list_woken(&mut self) {
        self.awake.retain(|&id| {
            let flags = &mut self.flags[id as usize];
            flags.is_listed = std::mem::take(&mut flags.will_wake);
            flags.is_listed
        });
        self.reports.resize_with(self.awake.len(), AtomicU16::default);
    }

    fn allocate(&mut self) -> TileId {
        let planes = (0..2 * self.planes).map(|_| SharedPlane(UnsafeCell::new(BitPlane::EMPTY))).collect();
        self.tiles.push(Tile { key: (0, 0), neighbours: [NOWHERE; 9], masks: None, planes });
        self.flags.push(Flags::default());
        (self.tiles.len() - 1) as TileId
    }

    /// Adds a sleeping tile, unless its surroundings leave it out. Its planes past those of `core` are empty.
    pub fn insert(&mut self, key: Key, core: &[BitPlane]) -> Option<TileId> {
        let (left, top) = origin(key);
        let owned = |start: i64| start + HALO as i64..start + (HALO + CORE) as i64;
        if !self.surroundings.has_tile(&[owned(left), owned(top)]) {
            return None;
        }
        let masks = self.surroundings.masks((left, top)).map(|masks| Box::new(TileMasks::new(&masks)));
        let id = self.unused.pop().unwrap_or_else(|| self.allocate());
        self.ids.insert(key, id);
        self.masked += usize::from(masks.is_some());
        let neighbours = around(key).map(|other| self.ids.get(&other).copied().unwrap_or(NOWHERE));
        self.link(neighbours, id);
        let tile = &mut self.tiles[id as usize];
        (tile.key, tile.neighbours, tile.masks) = (key, neighbours, masks);
        tile.planes.iter_mut().zip(core).for_each(|(plane, given)| plane.0.get_mut().clone_from(given));
        Some(id)
    }

    /// Tells each of `neighbours` that the tile in their middle is `id`.
    fn link(&mut self, neighbours: [TileId; 9], id: TileId) {
        for (direction, neighbour) in neighbours.into_iter().enumerate().filter(|&(_, other)| other != NOWHERE) {
            self.tiles[neighbour as usize].neighbours[8 - direction] = id;
        }
    }

    /// Frees the tiles that are empty and asleep. It runs when their number has doubled, so it costs little.
    fn collect(&mut self) {
        for id in self.ids().collect::<Vec<_>>() {
            let (tile, flags) = (self.tile(id), self.flags[id as usize]);
            let may_stir = || tile.masks.as_ref().is_some_and(|masks| masks.has_outside());
            if flags.is_listed || flags.is_changing || may_stir() || self.reach(id) != 0 {
                continue;
            }
            self.link(tile.neighbours, NOWHERE);
            let tile = &mut self.tiles[id as usize];
            self.ids.remove(&tile.key);
            self.masked -= usize::from(tile.masks.take().is_some());
            tile.planes.iter_mut().for_each(|plane| *plane.0.get_mut() = BitPlane::EMPTY);
            self.flags[id as usize] = Flags::default();
            self.unused.push(id);
        }
        self.collect_at = (2 * self.ids.len()).max(FEWEST_TO_COLLECT);
    }
}
