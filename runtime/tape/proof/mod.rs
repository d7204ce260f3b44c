//! Proofs that a head on a tape never halts.
//!
//! [`prove`] looks ahead from a configuration, for a time that depends only on the steps done so far. So every engine
//! reports the same proof, however it got there. A leap may have found more than that look would, and passes it on.

mod cycle;

pub use cycle::{CycleSearch, SearchEnd};

use super::configuration::Configuration;
use super::finding::Finding;
use super::image::HALTED;
use super::kernel::Stepper;
use crate::runtime::base::host::Host;
use crate::runtime::base::machine::Proof;

/// The most steps that are spent looking for a cycle that no leap has found.
const LOOK_AHEAD: u64 = 1 << 16;

/// Brent's algorithm meets the least period within this many periods.
const PERIODS_TO_MEASURE: u64 = 8;

/// The most steps that are spent measuring a cycle that a leap has found, and the steps between two looks at the clock.
const LONGEST_MEASUREMENT: u64 = 1 << 31;
const MEASURED_AT_ONCE: u64 = 1 << 22;

/// Cells on each side of the head that a search starts with.
const FIRST_MARGIN: usize = 64;

/// Tries to prove that a run never halts from `from`, which it has reached after [`Host::steps`].
pub fn prove<S: Stepper + Clone + 'static>(
    from: &Configuration<'_>,
    stepper: &S,
    known: Option<Finding>,
    host: &Host,
) -> Option<Proof> {
    if from.state == HALTED {
        return None;
    }
    let look_ahead = host.steps.min(LOOK_AHEAD / stepper.reach().step_cost());
    let proof = known.and_then(|finding| complete(finding, from, stepper, host));
    proof.or_else(|| find_cycle(from, stepper, look_ahead, host)).or_else(|| prove_by_runs(from, stepper, host))
}

/// The part of [`prove`] that works on runs of equal blocks. It may also meet a cycle.
#[cfg_attr(not(accel), allow(unused_variables))]
pub fn prove_by_runs<S: Stepper + Clone + 'static>(
    from: &Configuration<'_>,
    stepper: &S,
    host: &Host,
) -> Option<Proof> {
    #[cfg(accel)]
    let finding = super::accel::find_rule(from, std::rc::Rc::new(stepper.clone()), host.steps);
    #[cfg(not(accel))]
    let finding = None;
    complete(finding?, from, stepper, host)
}

/// Turns a finding into a proof. A cycle needs its least period, which only stepping can tell.
fn complete(finding: Finding, from: &Configuration<'_>, stepper: &impl Stepper, host: &Host) -> Option<Proof> {
    let Finding::Cycle { multiple_of_period } = finding else { return Some(Proof::Induction) };
    // Blocks are seldom so wide that a longer multiple hides a period that could be measured.
    if multiple_of_period > 4 * LONGEST_MEASUREMENT {
        return None;
    }
    find_cycle(from, stepper, (PERIODS_TO_MEASURE * multiple_of_period + LOOK_AHEAD).min(LONGEST_MEASUREMENT), host)
}

fn find_cycle(from: &Configuration<'_>, stepper: &impl Stepper, budget: u64, host: &Host) -> Option<Proof> {
    let mut search = CycleSearch::default();
    search.restart(from, FIRST_MARGIN);
    loop {
        let goal = budget.min(search.steps() + MEASURED_AT_ONCE.div_ceil(stepper.reach().step_cost()));
        match search.run(from, stepper, goal, host.max_memory) {
            SearchEnd::Proved(proof) => return Some(proof),
            SearchEnd::Paused if goal < budget && host.must_stop().is_none() => {}
            _ => return None,
        }
    }
}
