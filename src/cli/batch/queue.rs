//! Handing pieces of the list to workers, and printing their results in the order of the list.

use std::collections::BTreeMap;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::input::ListReader;
use super::tally::Tally;
use crate::runtime::base::fault::Fault;
use crate::runtime::driver::output_written;

/// The reader waits while this many bytes for each thread are read and their results not printed. That bounds the
/// memory, and how far the others get ahead of a long run.
const BACKLOG_BYTES: u64 = 1 << 19;

/// The most empty buffers that are kept.
const SPARE_BUFFERS: usize = 16;

/// Some whole lines.
pub struct Piece {
    /// What was read at one time.
    pub text: Arc<Vec<u8>>,
    /// Where in `text` the piece starts. It goes on to the end.
    pub start: usize,
    /// The place of its first line.
    pub place: LineStart,
}

/// The start of a line in the list.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineStart {
    /// The lines before it.
    pub lines: u64,
    /// Their bytes.
    pub bytes: u64,
}

/// What became of some lines.
#[derive(Default)]
pub struct Results {
    /// Their JSON.
    pub json: Vec<u8>,
    /// How they ended.
    pub tally: Tally,
}

#[derive(Default)]
struct Shared {
    /// Pieces that no worker has taken. The earliest is taken first, since its results are wanted first.
    waiting: BTreeMap<LineStart, Piece>,
    /// Results that wait for earlier ones, by their first line, with the place after their last.
    finished: BTreeMap<LineStart, (LineStart, Results)>,
    read: LineStart,
    printed: LineStart,
    /// How the lines that have been printed ended.
    tally: Tally,
    /// Empty buffers for JSON. Fresh memory would cost a page fault for every few lines.
    spare: Vec<Vec<u8>>,
    has_read_all: bool,
    /// Whether all work is to stop at once.
    is_closed: bool,
    fault: Option<Fault>,
}

impl Shared {
    /// The results that are next to be printed, if they are finished.
    fn take_due(&mut self) -> Option<(LineStart, Results)> {
        self.finished.remove(&self.printed).filter(|_| !self.is_closed)
    }

    fn is_over(&self) -> bool {
        self.is_closed || self.has_read_all && self.printed == self.read
    }
}

/// The lines that have been read and not yet printed.
pub struct Queue {
    shared: Mutex<Shared>,
    out: Mutex<Box<dyn Write + Send>>,
    /// What the reader, the workers and the main thread wait for, in that order.
    has_room: Condvar,
    has_work: Condvar,
    has_ended: Condvar,
    backlog: u64,
}

impl Queue {
    /// A queue for so many workers, which prints to `out`.
    pub fn new(workers: usize, out: Box<dyn Write + Send>) -> Self {
        let [has_room, has_work, has_ended] = Default::default();
        Self {
            shared: Mutex::default(),
            out: Mutex::new(out),
            has_room,
            has_work,
            has_ended,
            backlog: workers as u64 * BACKLOG_BYTES,
        }
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a thread's job. If that panics, the batch ends, where it would wait for ever for the missing lines.
    pub fn serve(&self, job: impl FnOnce(&Self)) {
        if catch_unwind(AssertUnwindSafe(|| job(self))).is_err() {
            let mut shared = self.lock();
            (shared.is_closed, shared.fault) = (true, Some(Fault::new("a thread of the batch has failed")));
        }
    }

    /// Reads the whole list into the queue, as room is made.
    pub fn fill(&self, mut lines: ListReader) {
        loop {
            let next = lines.next_piece();
            let count = next.iter().flatten().map(|text| memchr::memchr_iter(b'\n', text).count() as u64).sum::<u64>();
            let mut shared = self.lock();
            let Ok(Some(text)) = next else {
                (shared.has_read_all, shared.fault) = (true, shared.fault.take().or(next.err()));
                return self.has_ended.notify_one();
            };
            let place = shared.read;
            shared.read = LineStart { lines: place.lines + count, bytes: place.bytes + text.len() as u64 };
            shared.waiting.insert(place, Piece { text: Arc::new(text), start: 0, place });
            self.has_work.notify_one();
            if shared.read.bytes - shared.printed.bytes > self.backlog {
                drop(self.has_room.wait_while(shared, |shared| !self.is_half_empty(shared)));
            }
        }
    }

    /// A waiting reader is woken only when this holds, so that it seldom takes a core from a worker.
    fn is_half_empty(&self, shared: &Shared) -> bool {
        shared.read.bytes - shared.printed.bytes <= self.backlog / 2
    }

    /// Waits for a piece to work on. It gives `None` once the queue is closed.
    pub fn take(&self) -> Option<Piece> {
        let shared = self.has_work.wait_while(self.lock(), |shared| shared.waiting.is_empty());
        let mut shared = shared.unwrap_or_else(PoisonError::into_inner);
        shared.waiting.pop_first().map(|(_, piece)| piece).filter(|_| !shared.is_closed)
    }

    /// Takes back the rest of a piece, for another worker.
    pub fn give_back(&self, piece: Piece) {
        if piece.start < piece.text.len() {
            self.lock().waiting.insert(piece.place, piece);
            self.has_work.notify_one();
        }
    }

    /// Takes the results of the lines from `start` up to `end`, and prints all that are now due. It leaves `results` empty.
    pub fn finish(&self, start: LineStart, end: LineStart, results: &mut Results) {
        let mut shared = self.lock();
        if start == end || shared.is_closed {
            return;
        }
        let empty = Results { json: shared.spare.pop().unwrap_or_default(), tally: Tally::default() };
        shared.finished.insert(start, (end, std::mem::replace(results, empty)));
        // The queue is unlocked during a write, so that other workers go on. Nothing else falls due until it is over.
        while let Some((end, mut due)) = shared.take_due() {
            let mut out = self.out.lock().unwrap_or_else(PoisonError::into_inner);
            shared.tally.add(&due.tally);
            drop(shared);
            let written = out.write_all(&due.json).and_then(|()| out.flush());
            drop(out);
            due.json.clear();
            shared = self.lock();
            shared.is_closed |= written.is_err();
            shared.fault = shared.fault.take().or(output_written(written).err());
            shared.printed = end;
            if shared.spare.len() < SPARE_BUFFERS {
                shared.spare.push(due.json);
            }
        }
        if self.is_half_empty(&shared) {
            self.has_room.notify_one();
        }
        if shared.is_over() {
            self.has_ended.notify_one();
        }
    }

    /// Waits at most `time` for the batch to be over, and tells whether it is.
    pub fn wait(&self, time: Duration) -> bool {
        let waited = self.has_ended.wait_timeout_while(self.lock(), time, |shared| !shared.is_over());
        waited.unwrap_or_else(PoisonError::into_inner).0.is_over()
    }

    /// How the lines printed so far have ended.
    pub fn tally(&self) -> Tally {
        self.lock().tally.clone()
    }

    /// Stops the printing at a whole line. Gives the last tally, and the fault that cut the batch short, if one did.
    pub fn close(&self) -> (Tally, Result<(), Fault>) {
        let mut shared = self.lock();
        shared.is_closed = true;
        // This waits for a write that is under way.
        drop(self.out.lock());
        (shared.tally.clone(), shared.fault.take().map_or(Ok(()), Err))
    }
}
