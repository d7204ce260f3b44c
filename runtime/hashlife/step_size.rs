//! Turning any number of steps into leaps, each a power of two.
//!
//! The step size doubles for as long as the cache has room. The low bits of the number go first, because a short
//! leap walks the whole tree, and the tree is smallest at the start. A leap that would pass a halt or a change of
//! rules is thrown away, and the step at which that happens is found by halving.

use super::limits::{Abort, Limits};
use super::store::Store;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::strategy::weights::hashlife::{COLLECTED_BYTE, NODE};

/// A state held as a tree, with the means to step it.
pub trait Leaper {
    /// The power of the leap that a node at the bottom of the recursion makes. Shorter ones take no less memory.
    fn base_power(&self) -> u32;

    /// Tries to do `1 << power` steps.
    fn leap(&mut self, power: u32, limits: &mut Limits<'_>) -> Result<Leap, Abort>;

    /// Drops all that is not part of the state.
    fn collect(&mut self);

    /// About how many bytes its store holds.
    fn memory(&self) -> usize;

    /// About how many bytes the state would take if it were expanded.
    fn expanded_bytes(&self) -> u128;
}

/// How a leap ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Leap {
    /// It is done, and stepping would have taken about this much work.
    Done(f64),
    /// It is not done, since one of its steps has to be taken alone.
    TooFar,
    /// The program has halted, after this many steps of a leap of one.
    Halted(u64),
    /// The next step changes a guarded cell, so only the stepping engine can take it.
    Guarded,
}

/// Why a tree cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TreeStop {
    /// The program has halted.
    Halted,
    /// See [`Leap::Guarded`].
    Guarded,
    /// Even the shortest leap outgrows the memory limit.
    Full,
}

/// What one round of leaping did.
#[derive(Clone, Copy, Debug, Default)]
pub struct LeapRound {
    /// Steps done.
    pub steps: u64,
    /// Why there will be no more, if so.
    pub stop: Option<TreeStop>,
    /// The work that stepping would have taken.
    pub saved: f64,
}

/// A leap that has been begun.
#[derive(Clone, Copy)]
struct Attempt {
    power: u32,
    /// The store's bytes when it began.
    first_bytes: usize,
    /// The host's work when it began.
    first_work: Work,
}

/// Chooses the length of each leap, and when to collect garbage.
pub struct StepSize {
    /// The power of the longest leap to try.
    power: u32,
    /// If a leap was thrown away for passing a halt or a change of rules, the steps within which that happens.
    event_within: Option<u64>,
    attempt: Option<Attempt>,
    /// The store's bytes after the last collection. All beyond them is cache.
    live_bytes: usize,
    /// The work that stepping would have taken for each step of the last leap.
    pub saved_per_step: f64,
    /// How often the cache has been emptied.
    pub collections: u64,
}

impl StepSize {
    /// For a leaper that has no cache yet, and is expected to save `saved_per_step`.
    pub fn new(leaper: &dyn Leaper, saved_per_step: f64) -> Self {
        let (power, live_bytes) = (leaper.base_power(), leaper.memory());
        Self { power, event_within: None, attempt: None, live_bytes, saved_per_step, collections: 0 }
    }

    /// Skips the shortest leaps. Each would walk the whole tree, which is much work if that is large from the start.
    pub fn start_longer(&mut self) {
        self.power += 4;
    }

    /// The most bytes for a store. A collection may need as many again.
    pub fn most_bytes(host: &Host) -> usize {
        (host.max_memory / 2).min(Store::<2>::MOST_BYTES)
    }

    /// The work spent on an unfinished leap that finishing it is likely to repay.
    pub fn invested(&self, host: &Host) -> f64 {
        let likely = |attempt: Attempt| self.saved_per_step * (1u64 << attempt.power) as f64;
        self.attempt.map_or(0.0, |attempt| likely(attempt).min((host.work() - attempt.first_work) as f64))
    }

    /// Does up to `budget` steps, within the host's round.
    pub fn run(
        &mut self,
        leaper: &mut dyn Leaper,
        budget: u64,
        cache_bytes: usize,
        host: &mut Host,
    ) -> Result<LeapRound, Fault> {
        let mut done = LeapRound::default();
        loop {
            let halving = self.event_within.map_or(u32::MAX, |steps| (steps / 2).max(1).ilog2());
            let power = self.power.min((budget - done.steps).trailing_zeros()).min(halving);
            match host.after(done.steps, |host| self.try_leap(leaper, power, cache_bytes, host)) {
                Ok(None) => {}
                Ok(Some(Leap::Done(saved))) => {
                    (done.steps, done.saved) = (done.steps + (1 << power), done.saved + saved);
                    self.saved_per_step = saved / (1u64 << power) as f64;
                    self.event_within = self.event_within.and_then(|steps| steps.checked_sub(1 << power));
                }
                Ok(Some(Leap::TooFar)) => self.event_within = Some(1 << power),
                Ok(Some(Leap::Halted(steps))) => (done.steps, done.stop) = (done.steps + steps, Some(TreeStop::Halted)),
                Ok(Some(Leap::Guarded)) => done.stop = Some(TreeStop::Guarded),
                Err(Abort::Full) => done.stop = Some(TreeStop::Full),
                Err(Abort::Fault(fault)) => return Err(*fault),
                Err(Abort::Paused) => return Ok(done),
            }
            // A leap that was all in the cache has counted no work. Some is counted here, so that the round can end.
            if done.stop.is_some() || done.steps == budget || host.spend(NODE) {
                return Ok(done);
            }
        }
    }

    /// Begins a leap or goes on with it. Gives `None` if the cache filled up, and the next try should fare better.
    fn try_leap(
        &mut self,
        leaper: &mut dyn Leaper,
        power: u32,
        cache_bytes: usize,
        host: &mut Host,
    ) -> Result<Option<Leap>, Abort> {
        if self.attempt.is_none() && leaper.memory() > self.live_bytes.saturating_add(cache_bytes) {
            self.collect(leaper, host);
        }
        let attempt = Attempt { power, first_bytes: leaper.memory(), first_work: host.work() };
        let first_bytes = self.attempt.get_or_insert(attempt).first_bytes;
        // The shortest leap needs room only for the next state, so the cap on the cache does not apply to it.
        let is_shortest = power <= leaper.base_power();
        let cap = if is_shortest { usize::MAX } else { self.live_bytes.saturating_add(cache_bytes) };
        let most_bytes = cap.min(Self::most_bytes(host));
        let room = most_bytes.saturating_sub(self.live_bytes);
        match leaper.leap(power, &mut Limits::new(host, most_bytes)) {
            Ok(leap) => {
                let could_double = leaper.memory().saturating_sub(first_bytes) <= room.min(cache_bytes) / 4;
                self.power += u32::from(power == self.power && power + 1 < u64::BITS && could_double);
                self.attempt = None;
                Ok(Some(leap))
            }
            Err(Abort::Full) => {
                let had_room = first_bytes.saturating_sub(self.live_bytes) <= room / 2;
                self.collect(leaper, host);
                match (had_room, is_shortest) {
                    (true, true) => return Err(Abort::Full),
                    (true, false) => self.power = power - 1,
                    (false, _) => {}
                }
                Ok(None)
            }
            Err(abort) => Err(abort),
        }
    }

    fn collect(&mut self, leaper: &mut dyn Leaper, host: &mut Host) {
        leaper.collect();
        (self.live_bytes, self.attempt) = (leaper.memory(), None);
        host.spend(self.live_bytes as Work * COLLECTED_BYTE);
        self.collections += 1;
    }
}
