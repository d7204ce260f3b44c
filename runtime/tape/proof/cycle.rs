//! Finding a cycle or a translated cycle, with its least period, by stepping on a byte for each cell.
//!
//! One earlier configuration is kept, the *checkpoint*. As in Brent's algorithm, it is replaced whenever the steps have
//! doubled. The future of the checkpoint so far has depended only on the cells that the head has *seen* since.
//!
//! - If the head is back on the same cell in the same state, and the seen cells are as they were, the run is a cycle.
//! - A *record* is a moment at which the head is at an end of the tape, with only background beyond. Suppose that the
//!   checkpoint is a record, and the head is at a later record on that side, in the same state. If the cells that it has
//!   seen behind the checkpoint now stand behind the head, it will do the same again, for ever. This is Shen Lin's test.
//!
//! Steps that repeat with some period also repeat with their least one, from the same moment. Every candidate after a
//! checkpoint is compared with it, so the first match has the least period.

use crate::runtime::base::machine::Proof;
use crate::runtime::tape::configuration::Configuration;
use crate::runtime::tape::image::{HALTED, Reach};
use crate::runtime::tape::kernel::{Stepper, TapeCursor};
use crate::runtime::tape::runs::Tape;

/// The ends of the tape are clamped to this distance from the head, which no search can cover.
const FAR: i128 = 1 << 60;

/// If two long stretches differ at all, they most likely do so within this many cells of the head.
const NEAR: isize = 32;

/// Why a search stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchEnd {
    /// The machine halted.
    Halted,
    /// It never will.
    Proved(Proof),
    /// The steps asked for are done.
    Paused,
    /// The cells would outgrow the memory allowed.
    NoRoom,
}

/// Where the head is and has been. Places are indices into the cells, which may lie outside them.
#[derive(Clone, Copy, Default)]
struct Track {
    head: TapeCursor,
    steps: u64,
    /// The first and last places that the head has been on, or that were not background at the start.
    ends: [isize; 2],
    /// The first and last places that the head has been on since the checkpoint.
    seen: [isize; 2],
    checkpoint: TapeCursor,
    checkpoint_step: u64,
    /// Whether the checkpoint is a record on the left, and on the right.
    is_record: [bool; 2],
    /// The step at which the checkpoint is replaced.
    expiry: u64,
}

/// A run that is watched for cycles. It holds only the part of the tape that the head has been near.
#[derive(Default)]
pub struct CycleSearch {
    cells: Vec<u8>,
    /// The same cells at the checkpoint.
    earlier: Vec<u8>,
    /// The position of `cells[0]`.
    start: i128,
    track: Track,
}

impl CycleSearch {
    /// Begins a new search, with `margin` cells on each side of the head. The old one's memory is used again.
    pub fn restart(&mut self, from: &Configuration<'_>, margin: usize) {
        self.start = from.head - margin as i128;
        self.cells.clear();
        self.cells.resize(2 * margin, 0);
        if !from.tape.runs.is_empty() {
            from.tape.reader(self.start).read(&mut self.cells);
        }
        let span = from.span();
        let ends = [span.start, span.end - 1].map(|end| (end - self.start).clamp(-FAR, FAR) as isize);
        self.track = Track { head: TapeCursor { index: margin as isize, state: from.state }, ends, ..Track::default() };
        self.track.take_checkpoint();
        self.earlier.clone_from(&self.cells);
    }

    /// The steps done since the start of the search.
    pub fn steps(&self) -> u64 {
        self.track.steps
    }

    /// Steps on to step `goal` at most. `from` is what the search began with.
    pub fn run(&mut self, from: &Configuration<'_>, stepper: &impl Stepper, goal: u64, max_memory: usize) -> SearchEnd {
        loop {
            if let Some(searched) = self.run_within_cells(stepper, goal) {
                return searched;
            }
            if 4 * self.cells.len() > max_memory {
                return SearchEnd::NoRoom;
            }
            self.grow(from);
        }
    }

    /// Gives `None` when the head needs more cells.
    fn run_within_cells(&mut self, stepper: &impl Stepper, goal: u64) -> Option<SearchEnd> {
        // A copy can be kept in registers.
        let (mut track, reach) = (self.track, stepper.reach());
        let (cells, earlier) = (&mut self.cells[..], &mut self.earlier[..]);
        let searched = loop {
            if track.head.state == HALTED {
                break Some(SearchEnd::Halted);
            } else if track.steps >= goal {
                break Some(SearchEnd::Paused);
            } else if reach.room(cells.len(), track.head.index) < reach.stride as isize {
                break None;
            }
            let most = track.free_steps(reach).min(goal - track.steps);
            track.steps += stepper.hop(cells, &mut track.head, most);

            let index = track.head.index;
            let is_record = [index <= track.ends[0], index >= track.ends[1]];
            track.ends = [track.ends[0].min(index), track.ends[1].max(index)];
            track.seen = [track.seen[0].min(index), track.seen[1].max(index)];
            let follows_record = (is_record[0] & track.is_record[0]) | (is_record[1] & track.is_record[1]);
            let is_candidate =
                (track.head.state == track.checkpoint.state) & (follows_record | (index == track.checkpoint.index));
            if is_candidate && track.repeats(earlier, cells, reach) {
                let (period, shift) = (track.steps - track.checkpoint_step, index - track.checkpoint.index);
                break Some(SearchEnd::Proved(Proof::Cycle { period, shift: shift as i64 }));
            }
            // A checkpoint that is no record could never show a translated cycle, so the first record replaces it.
            let wants_record = (is_record[0] | is_record[1]) & !(track.is_record[0] | track.is_record[1]);
            if (track.steps >= track.expiry) | wants_record {
                track.take_checkpoint();
                earlier.copy_from_slice(cells);
            }
        };
        self.track = track;
        searched
    }

    /// Doubles the cells, on the side that the head is nearer to.
    fn grow(&mut self, from: &Configuration<'_>) {
        let length = self.cells.len();
        let is_left = self.track.head.index < length as isize / 2;
        let (place, position) =
            if is_left { (0, self.start - length as i128) } else { (length, self.start + length as i128) };
        let mut more = vec![0; length];
        from.tape.reader(position).read(&mut more);
        for cells in [&mut self.cells, &mut self.earlier] {
            cells.extend_from_slice(&more);
            cells[place..].rotate_right(length);
        }
        if is_left {
            self.start = position;
            let Track { head, checkpoint, ends, seen, .. } = &mut self.track;
            let places = [&mut head.index, &mut checkpoint.index].into_iter().chain(ends).chain(seen);
            places.for_each(|place| *place += length as isize);
        }
    }

    /// The position of the first cell that may not be background, the cells from there, and the head's position.
    ///
    /// They are the whole tape if the search began with a margin that held it.
    pub fn tape(&self, reach: Reach) -> (i128, &[u8], i128) {
        let [first, last] = self.track.ends;
        let first = (first - reach.left as isize).max(0) as usize;
        let end = self.cells.len().min(last as usize + reach.right + 1);
        (self.start + first as i128, &self.cells[first..end], self.start + self.track.head.index as i128)
    }

    /// The same, with the control state.
    pub fn configuration(&self, reach: Reach) -> Configuration<'_> {
        let (start, cells, head) = self.tape(reach);
        Configuration { tape: Tape::flat(start, cells.into()), head, state: self.track.head.state }
    }
}

impl Track {
    #[inline]
    fn take_checkpoint(&mut self) {
        let index = self.head.index;
        (self.checkpoint, self.checkpoint_step, self.expiry) = (self.head, self.steps, 2 * self.steps + 2);
        (self.seen, self.is_record) = ([index; 2], self.ends.map(|end| end == index));
    }

    /// How many steps may be done at once, because none but the last can complete a proof.
    #[inline]
    fn free_steps(&self, reach: Reach) -> u64 {
        let index = self.head.index;
        let cells = (index - self.seen[0]).min(self.seen[1] - index).min((index - self.checkpoint.index).abs());
        ((cells as usize / reach.stride).max(1) as u64).min(self.expiry - self.steps)
    }

    /// Whether the cells that decide the future are as they were at the checkpoint, counting from the head.
    #[inline]
    fn repeats(&self, earlier: &[u8], cells: &[u8], reach: Reach) -> bool {
        let (index, shift) = (self.checkpoint.index, self.head.index - self.checkpoint.index);
        let [first, last] =
            [if shift < 0 { index } else { self.seen[0] }, if shift > 0 { index } else { self.seen[1] }];
        let are_equal = |first: isize, last: isize| {
            let (first, length) = (first - reach.left as isize, (last - first) as usize + reach.left + reach.right + 1);
            earlier[first as usize..][..length] == cells[(first + shift) as usize..][..length]
        };
        (last - first < 2 * NEAR || are_equal(first.max(index - NEAR), last.min(index + NEAR)))
            && are_equal(first, last)
    }
}
