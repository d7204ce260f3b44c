//! A gathered table: what each window becomes, kept up to date as sites come and go.
//!
//! It is an open-addressed hash table that the lookup kernel probes directly. A slot is a packed window
//! and one more word, whose low half is the outcome and whose high half counts the sites that say so.
//! The few windows whose sites disagree, or are endless, have their tallies in a map on the side.

use std::collections::BTreeMap;

use super::fills::Fills;
use super::playfield::Playfield;
use super::region::{CENTRE, CONFLICT, Colour, Region, Window};
use super::template::{SiteRule, Template};
use crate::runtime::base::hash::QuickMap;
use crate::runtime::base::sort::sort_by_key;

/// The first word of a slot that is not in use. No packed window has its top bit set.
pub const VACANT: u64 = u64::MAX;

/// A window's first slot is the top bits of `(hash ^ word) * HASH_FACTOR`, folded over its words from 0.
pub const HASH_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

/// The count in a slot whose window has a tally.
const TALLIED: u32 = u32::MAX;

const FEWEST_SLOTS: usize = 256;

/// A table with fewer slots than this fits a cache, so it is kept sparse enough that a probe seldom collides.
const SPARSE_SLOTS: usize = 1 << 14;

/// About what a tally costs, in bytes.
const TALLY_BYTES: usize = 256;

/// How a window is packed into words, the first cell of each word most significant.
#[derive(Clone, Copy, Debug)]
pub struct Packing {
    /// Bits for a cell.
    pub bits: u32,
    /// Cells in a word: 9, 3 or 1.
    pub cells: usize,
}

impl Packing {
    /// The tightest packing for `colours`.
    pub fn new(colours: u32) -> Self {
        let bits = (colours - 1).max(1).ilog2() + 1;
        Self { bits, cells: [9, 3].into_iter().find(|&cells| cells * (bits as usize) < 64).unwrap_or(1) }
    }

    /// Words in a packed window.
    pub fn words(self) -> usize {
        9 / self.cells
    }

    fn pack<'a>(self, window: &Window, words: &'a mut [u64; 9]) -> &'a [u64] {
        let mut used = 0;
        for cells in window.chunks(self.cells) {
            words[used] = cells.iter().fold(0, |word, &cell| word << self.bits | u64::from(cell));
            used += 1;
        }
        &words[..used]
    }

    fn unpack(self, words: &[u64]) -> Window {
        let mut window = [0; 9];
        for (cells, &word) in window.chunks_mut(self.cells).zip(words) {
            for (place, cell) in (0..).zip(cells.iter_mut().rev()) {
                *cell = (word >> (place * self.bits) & ((1 << self.bits) - 1)) as Colour;
            }
        }
        window
    }
}

/// The fewest slots that `used` windows may have.
fn slots_for(used: usize) -> usize {
    2 * used + (14 * used).min(SPARSE_SLOTS / 2)
}

/// The sites of one window.
#[derive(Default)]
struct SiteCounts {
    /// How many finite sites name each destination.
    finite: BTreeMap<Colour, u64>,
    /// Endless sites outweigh them. All have the marker as destination, so they never disagree.
    endless: Option<Colour>,
}

/// The rules that act on one region.
pub struct Table {
    packing: Packing,
    /// Words in a slot.
    stride: usize,
    /// The number of slots is `1 << (64 - shift)`, and at most half of them are in use.
    shift: u32,
    slots: Vec<u64>,
    used: usize,
    tallies: QuickMap<Window, SiteCounts>,
    endless: Vec<SiteRule>,
    /// Windows whose outcome is not their middle cell.
    changing: usize,
    /// Rises whenever an outcome changes.
    pub version: u64,
}

impl Table {
    fn new(colours: u32) -> Self {
        let packing = Packing::new(colours);
        let (stride, slots, tallies, endless) = (packing.words() + 1, Vec::new(), QuickMap::default(), Vec::new());
        let mut table = Self { packing, stride, shift: 0, slots, used: 0, tallies, endless, changing: 0, version: 0 };
        table.rebuild();
        table
    }

    /// The slots and the shift that takes a hash to one of them, for the lookup kernel.
    pub fn raw(&self) -> (&[u64], u32) {
        (&self.slots, self.shift)
    }

    /// Whether no window names a new colour.
    pub fn is_idle(&self) -> bool {
        self.changing == 0
    }

    /// Whether any outcome could be a [`CONFLICT`].
    pub fn may_conflict(&self) -> bool {
        !self.tallies.is_empty()
    }

    /// Where in `slots` the packed window is, or would go.
    fn find(&self, key: &[u64]) -> usize {
        let mut slot = key.iter().fold(0, |hash: u64, word| (hash ^ word).wrapping_mul(HASH_FACTOR)) >> self.shift;
        loop {
            let start = slot as usize * self.stride;
            if self.slots[start] == VACANT || key.iter().zip(&self.slots[start..]).all(|(ours, theirs)| ours == theirs)
            {
                return start;
            }
            slot = (slot + 1) & u64::MAX >> self.shift;
        }
    }

    /// What the middle cell of `window` becomes, or [`CONFLICT`].
    pub fn outcome(&self, window: &Window) -> Colour {
        let start = self.find(self.packing.pack(window, &mut [0; 9]));
        if self.slots[start] == VACANT { window[CENTRE] } else { self.slots[start + self.stride - 1] as Colour }
    }

    /// Each window whose outcome is not its middle cell, with that outcome, in no order.
    pub fn changes(&self) -> impl Iterator<Item = (Window, Colour)> {
        let used = self.slots.chunks(self.stride).filter(|slot| slot[0] != VACANT);
        let rules = used.map(|slot| (self.packing.unpack(slot), slot[self.stride - 1] as Colour));
        rules.filter(|(window, outcome)| window[CENTRE] != *outcome)
    }

    /// The destinations of a window in conflict, in order, each with its number of sites.
    pub fn choices(&self, window: &Window) -> impl Iterator<Item = (Colour, u64)> + Clone {
        self.tallies[window].finite.iter().map(|(&colour, &count)| (colour, count))
    }

    /// Counts one more finite site.
    pub fn add(&mut self, site: &SiteRule) {
        self.update(&site.window, |table, outcome, count| match count {
            0 => (site.destination, 1),
            _ if outcome == site.destination && count < TALLIED - 1 => (outcome, count + 1),
            _ => table.retally(site, outcome, count, |tally| *tally.finite.entry(site.destination).or_default() += 1),
        });
    }

    /// Forgets a finite site that was counted.
    pub fn remove(&mut self, site: &SiteRule) {
        self.update(&site.window, |table, outcome, count| match count {
            ..=1 => (site.window[CENTRE], 0),
            TALLIED => table.retally(site, outcome, count, |tally| match tally.finite.get_mut(&site.destination) {
                Some(count @ 2..) => *count -= 1,
                _ => _ = tally.finite.remove(&site.destination),
            }),
            _ => (outcome, count - 1),
        });
    }

    /// Replaces the endless sites with `sites`, which are sorted by window.
    fn set_endless(&mut self, sites: Vec<SiteRule>) {
        let old = std::mem::take(&mut self.endless);
        let gone = old.iter().filter(|site| sites.binary_search_by_key(&site.window, |site| site.window).is_err());
        for (site, endless) in
            gone.map(|site| (site, None)).chain(sites.iter().map(|site| (site, Some(site.destination))))
        {
            self.update(&site.window, |table, outcome, count| {
                table.retally(site, outcome, count, |tally| tally.endless = endless)
            });
        }
        self.endless = sites;
    }

    /// Edits the tally of a site's window, whose slot holds `outcome` and `count`, and gives their new values.
    fn retally(
        &mut self,
        site: &SiteRule,
        outcome: Colour,
        count: u32,
        edit: impl FnOnce(&mut SiteCounts),
    ) -> (Colour, u32) {
        let tally = self.tallies.entry(site.window).or_default();
        if (1..TALLIED).contains(&count) {
            tally.finite.insert(outcome, count.into());
        }
        edit(tally);
        match (tally.endless, tally.finite.keys().next()) {
            (Some(destination), _) => (destination, TALLIED),
            (None, Some(&destination)) => (if tally.finite.len() == 1 { destination } else { CONFLICT }, TALLIED),
            (None, None) => {
                self.tallies.remove(&site.window);
                (site.window[CENTRE], 0)
            }
        }
    }

    /// Replaces the outcome and count of a window with what `edit` makes of them.
    fn update(&mut self, window: &Window, edit: impl FnOnce(&mut Self, Colour, u32) -> (Colour, u32)) {
        if slots_for(self.used + 1) > 1 << (64 - self.shift) {
            self.rebuild();
        }
        let mut words = [0; 9];
        let key = self.packing.pack(window, &mut words);
        let start = self.find(key);
        let value = start + key.len();
        if self.slots[start] == VACANT {
            self.slots[start..value].copy_from_slice(key);
            self.slots[value] = window[CENTRE].into();
            self.used += 1;
        }
        let before = self.slots[value] as Colour;
        let (outcome, count) = edit(self, before, (self.slots[value] >> 32) as u32);
        self.slots[value] = u64::from(count) << 32 | u64::from(outcome);
        self.changing = self.changing + usize::from(outcome != window[CENTRE]) - usize::from(before != window[CENTRE]);
        self.version += u64::from(outcome != before);
    }

    /// Drops the windows that have no site left, and makes room for as many again as remain.
    fn rebuild(&mut self) {
        let (old, stride) = (std::mem::take(&mut self.slots), self.stride);
        let live = old.chunks(stride).filter(|slot| slot[0] != VACANT && slot[stride - 1] >> 32 != 0);
        self.used = live.clone().count();
        let capacity = slots_for(2 * self.used).next_power_of_two().max(FEWEST_SLOTS);
        (self.slots, self.shift) = (vec![VACANT; capacity * stride], 64 - capacity.ilog2());
        for slot in live {
            let start = self.find(&slot[..stride - 1]);
            self.slots[start..start + stride].copy_from_slice(slot);
        }
    }
}

/// The tables of both regions.
pub struct Tables([Table; 2]);

impl Tables {
    /// Tables with no rule.
    pub fn new(colours: u32) -> Self {
        Self([Table::new(colours), Table::new(colours)])
    }

    /// Reads every site of a playfield, or gives up once the tables would take more than `most_bytes`.
    pub fn gather(playfield: &Playfield, colours: u32, template: Template, most_bytes: usize) -> Option<Self> {
        let mut tables = Self::new(colours);
        tables.set_endless(template, &playfield.fills);
        for key in template.blocks_with_sites(playfield) {
            let table = tables.written_in(Region::of(key.1));
            template.scan_block(playfield, key, |_, _, site| table.add(&site));
            if tables.memory() > most_bytes {
                return None;
            }
        }
        Some(tables)
    }

    /// The table that acts on `region`.
    pub fn acting_on(&self, region: Region) -> &Table {
        &self.0[region as usize]
    }

    /// The table that the sites in `region` make up.
    pub fn written_in(&mut self, region: Region) -> &mut Table {
        &mut self.0[region.other() as usize]
    }

    /// Brings the endless sites up to date with `fills`.
    pub fn set_endless(&mut self, template: Template, fills: &Fills) {
        let found = template.endless_sites(fills);
        for region in Region::BOTH {
            let mut sites: Vec<_> = found.iter().filter(|(home, _)| *home == region).map(|&(_, site)| site).collect();
            sort_by_key(&mut sites, |site| site.window);
            self.written_in(region).set_endless(sites);
        }
    }

    /// The fills after a step, or a window of fill that is in conflict.
    pub fn step_fills(&self, fills: &Fills) -> Result<Fills, (Region, Window)> {
        fills.step(|region, window| self.acting_on(region).outcome(window))
    }

    /// The version of each table.
    pub fn versions(&self) -> [u64; 2] {
        self.0.each_ref().map(|table| table.version)
    }

    /// About how many bytes they hold.
    pub fn memory(&self) -> usize {
        self.0.iter().map(|table| size_of_val(&*table.slots) + table.tallies.len() * TALLY_BYTES).sum()
    }
}
