//! Finding that a run has come back to an earlier state, by Brent's method.
//!
//! One earlier state is kept, the *checkpoint*, and each is kept for twice as many steps as the one before. The run
//! can only return to it with the head on the same cell. So a head that is 100 moves away from that cell takes 100
//! steps in one batch, and planes are compared only when it arrives.
//!
//! The first steps after each checkpoint are also recorded, one by one, to see whether they are on a [`Highway`].

use super::highway::{Highway, Visit};
use super::stepper::FastStepper;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::machine::Advance;
use crate::runtime::strategy::weights::walker::{BUFFERED_TILE, CALL, COMPARED_ROW, TRACED_STEP};
use crate::runtime::walker::geometry::Point;
use crate::runtime::walker::state::WalkerState;
use crate::runtime::walker::stepper::run_round;
use crate::runtime::walker::tile::{SIDE, TILE_SIDE, tile_of};

/// Steps that the first checkpoint is kept for.
const FIRST_LIFETIME: u64 = 256;

/// One in this many of a checkpoint's steps are recorded, up to a limit.
const TRACED_SHARE: u64 = 32;
const LONGEST_TRACE: u64 = 1 << 24;

/// How a run repeats for ever.
pub enum Repetition {
    /// In one place.
    Cycle(Cycle),
    /// Further and further across the plane.
    Highway(Highway),
}

/// A loop that a run will never leave.
#[derive(Clone, Copy, Debug)]
pub struct Cycle {
    /// Steps round it.
    pub period: u64,
    /// Whether it prints.
    pub prints: bool,
}

/// A search, which must see every step of the run from its start.
pub struct CycleSearch {
    checkpoint: WalkerState,
    /// Steps since the checkpoint, and whether they printed.
    age: u64,
    has_printed: bool,
    /// The age at which the checkpoint is replaced.
    lifetime: u64,
    /// The steps since the checkpoint, while they are being recorded.
    trace: Vec<Visit>,
}

/// What one round of a search did.
pub struct SearchRound {
    /// The steps.
    pub done: Advance,
    /// The part of its work that plain stepping would not have needed.
    pub overhead: Work,
    /// The repetition, if those steps have proved one.
    pub found: Option<Repetition>,
}

impl CycleSearch {
    /// Starts from `state`.
    pub fn new(state: &WalkerState) -> Self {
        let mut checkpoint = state.clone();
        checkpoint.grid.flush_buffer();
        Self { checkpoint, age: 0, has_printed: false, lifetime: FIRST_LIFETIME, trace: Vec::new() }
    }

    /// The work of making a checkpoint of `state`.
    pub fn checkpoint_work(state: &WalkerState) -> Work {
        BUFFERED_TILE * state.grid.stored_tiles() as Work
    }

    /// Roughly how many bytes it holds.
    pub fn memory(&self) -> usize {
        self.checkpoint.grid.memory() + 2 * size_of_val(&self.trace[..])
    }

    /// Does one round, of at most `budget` steps. It ends early at a proof.
    pub fn advance(&mut self, stepper: &mut FastStepper, budget: u64, host: &mut Host) -> SearchRound {
        let (mut overhead, mut found) = (0, None);
        let is_local = stepper.plain.image.is_local;
        let done = run_round(budget, host, |budget, host| {
            let plain = &stepper.plain;
            let distance = (plain.state.head.cell - self.checkpoint.head.cell).length();
            let most = ((distance / plain.image.longest_move.max(1)).max(1) as u64).min(self.lifetime - self.age);
            let traced_steps = if is_local { (self.lifetime / TRACED_SHARE).min(LONGEST_TRACE) } else { 0 };
            let visit = (self.age < traced_steps).then(|| Visit::next_in(&plain.state));
            let (most, printed) = (if visit.is_some() { 1 } else { most }, plain.printed.len());
            let done = stepper.batch(budget.min(most), host);
            self.age += done.steps;
            self.has_printed |= stepper.plain.printed.len() > printed;
            // Plain stepping would have gone on without another call.
            overhead += if done.steps == most && stepper.plain.can_run_freely() { CALL } else { 0 };

            let (state, before) = (&stepper.plain.state, host.work());
            if let Some(visit) = visit.filter(|_| done.steps == 1) {
                host.spend(TRACED_STEP);
                self.trace.push(visit);
                if self.age == traced_steps {
                    found = Highway::prove(&std::mem::take(&mut self.trace), state, host).map(Repetition::Highway);
                }
            }
            if done.stop.is_none() && self.is_at_checkpoint(state, host) {
                found = Some(Repetition::Cycle(Cycle { period: self.age, prints: self.has_printed }));
            } else if self.age == self.lifetime {
                host.spend(Self::checkpoint_work(state));
                *self = Self { lifetime: 2 * self.lifetime, ..Self::new(state) };
            }
            overhead += host.work() - before;
            if found.is_some() {
                host.shorten_round(0);
            }
            done
        });
        SearchRound { done, overhead, found }
    }

    fn is_at_checkpoint(&self, WalkerState { grid, head }: &WalkerState, host: &mut Host) -> bool {
        if *head != self.checkpoint.head {
            return false;
        }
        // If the planes differ at all, they most likely differ where the head has just been.
        let (tile, old) = (tile_of(head.cell), &self.checkpoint.grid);
        let is_same_nearby = (tile.first.y..=tile.last.y).all(|y| {
            let (start, mut rows) = (Point::new(tile.first.x, y), [[0; SIDE]; 2]);
            grid.read(start, &mut rows[0]);
            old.read(start, &mut rows[1]);
            host.spend(COMPARED_ROW);
            rows[0] == rows[1]
        });
        is_same_nearby && {
            host.spend(COMPARED_ROW * TILE_SIDE as Work * grid.stored_tiles() as Work);
            grid.stored_rows().eq(old.stored_rows())
        }
    }
}
