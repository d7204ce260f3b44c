//! Quiet generations of a wide row, shared among threads.
//!
//! A speculative sweep writes only to its own cell and its own lists, so batches of the active cells can be swept at
//! once. The threads have no heap, and give up where they would allocate. Messages are delivered by one thread, which
//! moves cells between caches. So threads are used only while generations are *quiet*: no message is sent, and the
//! sweep gives up on no cell.

use std::mem::offset_of;
use std::ops::Range;
use std::sync::Mutex;

use super::sweep::{PartialSweep, SweepEntry};
use crate::runtime::base::host::{Host, ROUND, Work};
use crate::runtime::base::pool::Pool;
use crate::runtime::base::setup::{Tuning, When};
use crate::runtime::strategy::weights::terms as weights;
use crate::runtime::terms::context::{SweepState, TermContext};
use crate::runtime::terms::store::{Heap, TermRow, Word};

/// Active cells in one item of a job.
const CELLS_PER_ITEM: usize = 64;

/// Active cells that make a thread worth having.
const CELLS_PER_THREAD: usize = 384;

/// Decides when to use threads, and runs them.
pub struct Threads {
    tuning: Tuning,
    pool: Pool,
    /// The work of sweeps since the last generation that was not quiet.
    quiet_work: Work,
    /// How much of that comes before threads are tried. It doubles after each try that does not pay.
    threshold: Work,
}

impl Threads {
    /// Starts with no thread.
    pub fn new(tuning: Tuning) -> Self {
        Self { tuning, pool: Pool::default(), quiet_work: 0, threshold: weights::THREAD_START }
    }

    /// Records some generations, and whether the last was quiet.
    #[inline]
    pub fn record(&mut self, work: Work, is_quiet: bool) {
        self.quiet_work = if is_quiet { self.quiet_work.saturating_add(work) } else { 0 };
    }

    /// Begins a generation, and perhaps up to `spare` more, on the speculative sweep `entry`, if threads pay.
    #[inline]
    pub fn sweep(
        &mut self,
        entry: SweepEntry,
        row: &mut TermRow,
        context: &TermContext,
        spare: u64,
        host: &mut Host,
    ) -> PartialSweep {
        let is_forced = self.tuning.specialise == When::On && self.tuning.threads.is_some();
        let wanted = row.active.len() / if is_forced { CELLS_PER_ITEM } else { 2 * CELLS_PER_THREAD };
        if wanted < 2 || (self.quiet_work < self.threshold && !is_forced) {
            return PartialSweep::default();
        }
        let threads = wanted.min(*self.tuning.threads.insert(self.tuning.thread_count()));
        if threads < 2 {
            return PartialSweep::default();
        }
        host.choose(
            "threads",
            format_args!("{threads} share the {} active cells, which send no messages", row.active.len()),
        );
        let partial = sweep_in_parallel(&mut self.pool, entry, row, context.constants, threads, spare);
        self.threshold =
            if partial.work < weights::THREAD_START { self.threshold.saturating_mul(2) } else { weights::THREAD_START };
        partial
    }
}

fn sweep_in_parallel(
    pool: &mut Pool,
    entry: SweepEntry,
    row: &mut TermRow,
    constants: *const Word,
    threads: usize,
    spare: u64,
) -> PartialSweep {
    row.messages.reserve(row.active.len());
    let results = (0..row.active.len().div_ceil(CELLS_PER_ITEM)).map(|_| Mutex::default()).collect();
    let mut shared = SharedGeneration { entry, constants, whole: SweepState::of(row, 0), row, results };
    let mut partial = PartialSweep::default();
    loop {
        partial.work += shared.row.active.len() as Work * weights::SWEPT_CELL;
        let items = shared.row.active.len().div_ceil(CELLS_PER_ITEM);
        // SAFETY: the pool gives out each item once.
        pool.share(threads, items, |batches| batches.for_each(|batch| unsafe { shared.work(batch) }));
        partial.kept = shared.gather();
        let is_quiet = shared.row.messages.is_empty() && partial.kept == shared.row.active.len();
        let is_wide = partial.kept >= threads * CELLS_PER_THREAD;
        if !is_quiet || !is_wide || partial.generations == spare || partial.work >= ROUND * threads as Work {
            return partial;
        }
        partial.generations += 1;
        shared.whole = SweepState::of(shared.row, 0);
    }
}

/// The start of a [`TermContext`], which is all of it that a speculative sweep touches.
#[repr(C)]
struct BareContext {
    heap: Heap,
    sweep: SweepState,
    constants: *const Word,
}

const _: () = assert!(offset_of!(BareContext, heap) == offset_of!(TermContext, heap));
const _: () = assert!(offset_of!(BareContext, sweep) == offset_of!(TermContext, sweep));
const _: () = assert!(offset_of!(BareContext, constants) == offset_of!(TermContext, constants));

/// What became of one batch of the active slots, as places in the row's two lists.
#[derive(Default)]
struct BatchResult {
    kept: Range<usize>,
    unswept: Range<usize>,
    messages: Range<usize>,
}

/// One generation.
struct SharedGeneration<'a> {
    entry: SweepEntry,
    constants: *const Word,
    /// A sweep over all of the row's active cells.
    whole: SweepState,
    row: &'a mut TermRow,
    /// Each is at the index of its first item.
    results: Vec<Mutex<BatchResult>>,
}

// SAFETY: the pointers point into the row, which this borrows, and to terms, which never change.
unsafe impl Send for SharedGeneration<'_> {}
// SAFETY: threads write through them only in `work`, each to its own cells and its own batch of the lists.
unsafe impl Sync for SharedGeneration<'_> {}

impl SharedGeneration<'_> {
    /// Closes the gaps in the lists, with the unswept slots last. Returns how many come before those.
    fn gather(&mut self) -> usize {
        let TermRow { active, messages, .. } = self.row;
        let (mut start, mut kept, mut sent, mut unswept) = (0, 0, 0, Vec::new());
        while start < active.len() {
            let result = self.results[start / CELLS_PER_ITEM].get_mut().expect("no thread panics");
            unswept.extend_from_slice(&active[result.unswept.clone()]);
            if result.kept.start != kept {
                active.copy_within(result.kept.clone(), kept);
            }
            messages.spare_capacity_mut().copy_within(result.messages.clone(), sent);
            (start, kept, sent) = (result.unswept.end, kept + result.kept.len(), sent + result.messages.len());
        }
        // SAFETY: the sweeps wrote that many messages, and they are now at the start of the list, which was empty.
        unsafe { messages.set_len(sent) };
        active.splice(kept.., unswept);
        kept
    }

    /// Sweeps a batch of items.
    ///
    /// # Safety
    /// No other thread may be doing any of `indices`.
    unsafe fn work(&self, indices: Range<usize>) {
        let [start, end] = [indices.start, indices.end].map(|item| self.row.active.len().min(item * CELLS_PER_ITEM));
        let SweepState { active, messages, .. } = self.whole;
        let (next, first_message) = (active.wrapping_add(start), messages.wrapping_add(start));
        let sweep =
            SweepState { next, kept: next, end: active.wrapping_add(end), messages: first_message, ..self.whole };
        let mut context = BareContext { heap: Heap::default(), sweep, constants: self.constants };
        // SAFETY: the batch is not empty, is this thread's alone, and has room for its messages. Of other cells the
        // sweep reads only what came from their sides, which stays as it is until the messages are delivered. It moves
        // its pointers only forwards within the batch.
        let ([kept, next], sent) = unsafe {
            (self.entry)((&raw mut context).cast());
            let places = [context.sweep.kept, context.sweep.next].map(|place| place.offset_from_unsigned(active));
            (places, context.sweep.messages.offset_from_unsigned(messages))
        };
        let result = BatchResult { kept: start..kept, unswept: next..end, messages: start..sent };
        *self.results[indices.start].lock().expect("no thread panics") = result;
    }
}
