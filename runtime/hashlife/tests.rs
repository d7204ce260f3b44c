//! The choice of step size, on a leaper that only counts. The trees themselves are tested through each engine.

use proptest::prelude::*;

use super::step_size::{StepSize, TreeStop};
use super::{Abort, Leap, Leaper, Limits};
use crate::runtime::base::host::Host;
use crate::testing::seeded;

/// Counts steps up to one that halts. A leap needs a byte of cache for each step past its sixteenth.
struct Counter {
    steps: u64,
    halts_at: u64,
    is_hungry: bool,
    bytes: usize,
    peak_bytes: usize,
    tries: usize,
}

impl Counter {
    fn new(halts_at: u64, is_hungry: bool) -> Self {
        Self { steps: 0, halts_at, is_hungry, bytes: 0, peak_bytes: 0, tries: 0 }
    }

    /// Runs to the halt, or to step `goal`.
    fn run(&mut self, goal: u64, cache_bytes: usize) -> Option<TreeStop> {
        let (mut step_size, mut host) = (StepSize::new(self, 0.0), Host::new(0, usize::MAX));
        loop {
            host.begin_round();
            let done = step_size.run(self, goal - host.steps, cache_bytes, &mut host).unwrap();
            host.steps += done.steps;
            assert_eq!(host.steps, self.steps);
            if done.stop.is_some() || host.steps == goal {
                return done.stop;
            }
        }
    }
}

impl Leaper for Counter {
    fn base_power(&self) -> u32 {
        4
    }

    fn leap(&mut self, power: u32, limits: &mut Limits<'_>) -> Result<Leap, Abort> {
        self.tries += 1;
        for _ in 16..if self.is_hungry { 1u64 << power } else { 0 } {
            self.bytes += 1;
            self.peak_bytes = self.peak_bytes.max(self.bytes);
            limits.check(self.bytes)?;
        }
        let halts = self.halts_at - self.steps <= 1 << power;
        if halts && power > 0 {
            return Ok(Leap::TooFar);
        }
        self.steps += 1 << power;
        Ok(if halts { Leap::Halted(1) } else { Leap::Done(0.0) })
    }

    fn collect(&mut self) {
        self.bytes = 0;
    }

    fn memory(&self) -> usize {
        self.bytes
    }

    fn expanded_bytes(&self) -> u128 {
        0
    }
}

fn step_count() -> impl Strategy<Value = u64> {
    prop_oneof![
        Just(u64::MAX),
        Just(1 << 63),
        (any::<u64>(), 0..64u32).prop_map(|(bits, shift)| (bits >> shift).max(1))
    ]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_goal_or_halt_is_met_exactly_in_few_leaps(goal in step_count(), halts_at in step_count()) {
        let mut counter = Counter::new(halts_at, false);
        prop_assert_eq!(counter.run(goal, 1000), (halts_at <= goal).then_some(TreeStop::Halted));
        prop_assert_eq!(counter.steps, goal.min(halts_at));
        prop_assert!(counter.tries <= 4 * 64, "{}", counter.tries);
    }

    #[test]
    fn the_cache_keeps_to_its_cap(goal in 1..20_000u64, cache_bytes in 0..3000usize) {
        let mut counter = Counter::new(u64::MAX, true);
        prop_assert_eq!(counter.run(goal, cache_bytes), None);
        prop_assert!(counter.peak_bytes <= cache_bytes + 1);
    }
}
