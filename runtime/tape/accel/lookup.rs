//! The inner loop of a [packed tape](super::packed): one table lookup for each block that the head crosses.
//!
//! Where the tape repeats, and the head leaves each copy in the state in which it entered, the copies are compared and
//! rewritten a vector at a time. That is a *periodic scan*.

use crate::runtime::base::host::Work;
use crate::runtime::strategy::weights::tape as weights;

/// Blocks that are compared at once in a run of equal blocks.
const RUN_GROUP: usize = 16;

/// Blocks that are compared at once in a periodic scan. Most short periods divide it.
pub const GROUP: usize = 120;

/// Steps between two attempts at a periodic scan. The interval doubles after each attempt that fails.
const FIRST_INTERVAL: u64 = 256;

/// The next row, the block left behind and the steps taken. 0 means not yet known.
///
/// Each macro state has a row of entries, named by the index of the first. That index is odd if the state faces right.
pub type Entry = u64;

/// Packs an entry.
pub fn entry(next_row: u32, written: u16, steps: u16) -> Entry {
    u64::from(next_row) | u64::from(written) << 32 | u64::from(steps) << 48
}

/// Whether the block at `index` has a neighbour on both sides.
pub fn is_inside(index: usize, length: usize) -> bool {
    index.wrapping_sub(1) < length - 2
}

/// A head on a packed tape.
#[derive(Clone, Copy)]
pub struct PackedHead {
    /// The block that it faces.
    pub index: usize,
    /// The row of its macro state.
    pub row: u32,
    /// The steps that it may still do.
    pub budget: u64,
    /// The work that it has done.
    pub work: Work,
}

/// Why the head stopped going one way.
#[derive(PartialEq)]
enum HeadStop {
    Turned,
    /// The next entry is over the budget.
    Spent,
    /// The next entry is unknown, or the head is at an end.
    Stuck,
}

impl PackedHead {
    /// A head that has done no work yet.
    pub fn new(index: usize, row: u32, budget: u64) -> Self {
        Self { index, row, budget, work: 0 }
    }

    /// Follows known entries until one is unknown or over the budget, or the head nears an end.
    /// Returns whether it scanned any groups that repeat.
    pub fn follow(&mut self, table: &[Entry], blocks: &mut [u16]) -> bool {
        let (mut interval, mut has_met_repeats) = (FIRST_INTERVAL, false);
        loop {
            let (from, reserve) = (self.index, self.budget.saturating_sub(interval));
            self.budget -= reserve;
            let stop = self.look_up(table, blocks);
            self.budget += reserve;
            if stop == HeadStop::Stuck || reserve == 0 {
                return has_met_repeats;
            }
            let groups = match self.index > from {
                true => self.cross_repeats::<1>(table, blocks),
                false => self.cross_repeats::<-1>(table, blocks),
            };
            let has_scanned = groups.is_some_and(|groups| groups > 0);
            has_met_repeats |= has_scanned;
            interval = if has_scanned { FIRST_INTERVAL } else { interval.saturating_mul(2) };
        }
    }

    #[inline(never)]
    fn look_up(&mut self, table: &[Entry], blocks: &mut [u16]) -> HeadStop {
        let mut head = *self;
        loop {
            // A loop for each direction lets the branch predictor fetch the next block before its entry is known.
            let stop =
                if head.row & 1 == 1 { head.travel::<1>(table, blocks) } else { head.travel::<-1>(table, blocks) };
            if stop != HeadStop::Turned {
                *self = head;
                return stop;
            }
            head.work += weights::TURN;
        }
    }

    #[inline(always)]
    fn travel<const WAY: isize>(&mut self, table: &[Entry], blocks: &mut [u16]) -> HeadStop {
        while is_inside(self.index, blocks.len()) {
            let read = blocks[self.index];
            let entry = table[self.row as usize + usize::from(read)];
            let (next, written, steps) = (entry as u32, (entry >> 32) as u16, entry >> 48);
            if entry == 0 {
                break;
            }
            let Some(budget) = self.budget.checked_sub(steps) else { return HeadStop::Spent };
            (blocks[self.index], self.budget) = (written, budget);
            self.work += weights::LOOKUP;
            let is_same_row = std::mem::replace(&mut self.row, next) == next;
            if (next & 1 == 1) != (WAY == 1) {
                self.index = self.index.wrapping_add_signed(-WAY);
                return HeadStop::Turned;
            }
            self.index = self.index.wrapping_add_signed(WAY);
            if is_same_row && blocks[self.index] == read {
                let crossed = cross_run::<WAY>(blocks, self.index, [read, written], steps, self.budget);
                self.index = self.index.wrapping_add_signed(WAY * crossed as isize);
                self.budget -= steps * crossed as u64;
                self.work += scan_work(RUN_GROUP + crossed);
            }
        }
        HeadStop::Stuck
    }

    /// Crosses one group by lookups. If the head leaves in the state in which it entered, scans the copies ahead.
    ///
    /// The head may zigzag, and turn back into the one block behind the group. Returns how many copies there were.
    fn cross_repeats<const WAY: isize>(&mut self, table: &[Entry], blocks: &mut [u16]) -> Option<usize> {
        self.work += scan_work(2 * GROUP);
        let start = *self;
        let ahead = |distance: isize| start.index.checked_add_signed(WAY * distance);
        let group_at = |blocks: &[u16], index: usize| -> Option<[u16; GROUP]> {
            if WAY == 1 { blocks.get(index..)?.first_chunk() } else { blocks.get(..=index)?.last_chunk() }.copied()
        };
        let (behind, end) = (ahead(-1)?, ahead(GROUP as isize)?);
        let read = group_at(blocks, start.index).filter(|&read| Some(read) == group_at(blocks, end))?;
        let trailing = *blocks.get(behind)?;

        // The head is given only the group and the block behind it, so it stops as soon as it leaves them.
        let limit = ahead(-2)?;
        let part = blocks.get_mut(limit.min(end)..=limit.max(end))?;
        self.index -= limit.min(end);
        self.look_up(table, part);
        self.index += limit.min(end);
        let last = ahead(GROUP as isize - 1)?;
        if (self.index, self.row, blocks[last]) != (end, start.row, trailing) {
            return None;
        }

        // While it crosses a copy, the head may rewrite the last block of the copy before. So the last block of each
        // copy ends up as the block behind this group is now.
        blocks[last] = blocks[behind];
        let (written, steps) = (group_at(blocks, start.index)?, start.budget - self.budget);
        let groups = scan::<WAY, GROUP>(blocks, end, &read, &written, steps, self.budget);
        self.index = end.wrapping_add_signed(WAY * (groups * GROUP) as isize);
        self.budget -= steps * groups as u64;
        self.work += scan_work(groups * GROUP);
        blocks[self.index.wrapping_add_signed(-WAY)] = trailing;
        Some(groups)
    }
}

fn scan_work(blocks: usize) -> Work {
    blocks as Work / weights::SCANNED_BLOCKS_PER_UNIT
}

/// Rewrites blocks that equal `read`, from `index` on, at `steps` each. Returns how many.
#[inline(never)]
fn cross_run<const WAY: isize>(
    blocks: &mut [u16],
    index: usize,
    [read, written]: [u16; 2],
    steps: u64,
    budget: u64,
) -> usize {
    RUN_GROUP * scan::<WAY, RUN_GROUP>(blocks, index, &[read; _], &[written; _], steps * RUN_GROUP as u64, budget)
}

/// Rewrites groups that equal `read`, from `index` on, at `steps` each and within `budget`. Returns how many.
#[inline(always)]
fn scan<const WAY: isize, const WIDTH: usize>(
    blocks: &mut [u16],
    index: usize,
    read: &[u16; WIDTH],
    written: &[u16; WIDTH],
    steps: u64,
    mut budget: u64,
) -> usize {
    // The end blocks are left out, so that the head stays within the array.
    let last = blocks.len() - 1;
    let groups: &mut [[u16; WIDTH]] =
        if WAY == 1 { blocks[index..last].as_chunks_mut().0 } else { blocks[1..index + 1].as_rchunks_mut().1 };
    for done in 0..groups.len() {
        let group = &mut groups[if WAY == 1 { done } else { groups.len() - 1 - done }];
        // A loop with no early exit becomes vector code, where `==` would call `memcmp`.
        let mut difference = 0;
        for place in 0..WIDTH {
            difference |= group[place] ^ read[place];
        }
        if difference != 0 || budget < steps {
            return done;
        }
        (*group, budget) = (*written, budget - steps);
    }
    groups.len()
}
