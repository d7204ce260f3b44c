//! Choosing the line's kernels, by a rough estimate of each one's speed.

use super::rules::{KernelTable, LineRules};
use super::shuffled::Shuffles;
use super::{automaton_loop, circuit, hashed_loop, rolling_loop, sliced};
use crate::codegen::{Target, lanes};
use crate::logic::Circuit;
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::line::{Method, Plan, Slicing, Starter};
use crate::runtime::strategy::weights::line::{AUTOMATON_CELL, VECTOR_OPERATIONS};

/// The general kernel's description, and the cells that it rewrites in a microsecond.
pub fn general(rules: &LineRules) -> (String, u64) {
    if let Some(strings) = rules.strings() {
        // It is not built yet. Its states are at most as many as the strings' cells, and often far fewer.
        let speed = if automaton_loop::fits(rules, strings.cells()) { 400 } else { 100 };
        return (format!("an automaton for {} search strings", strings.rules.len()), speed);
    }
    match rules.lookup() {
        KernelTable::Dense(table) => {
            let speed = if rolling_loop::suits(rules, table) { 700 } else { 1500 };
            (format!("a dense table over {} cells", table.window().cells()), speed)
        }
        KernelTable::Automaton(table) if automaton_loop::fits(rules, table.states.len()) => {
            (format!("an automaton of {} states, with every transition in a table", table.states.len()), 800)
        }
        KernelTable::Automaton(table) => {
            (format!("an automaton of {} states, too large to table every transition", table.states.len()), 50)
        }
    }
}

/// The speed of the starter kernel, if the general one is slow to compile.
pub fn starter(rules: &LineRules) -> Option<Starter> {
    let strings = rules.strings()?;
    let cell_work = 2 * (rules.shape.reach + 1) + 20 * hashed_loop::lengths(strings).len();
    Some(Starter { speed: 1000_u64.div_ceil(cell_work as u64), general_cost: AUTOMATON_CELL * strings.cells() as u64 })
}

/// What a specialised kernel is built from.
pub enum Design {
    /// A circuit for [`sliced`].
    Sliced(Circuit, Slicing),
    /// Small tables for byte shuffles.
    Shuffled(Shuffles),
}

/// The fastest specialised kernel for vectors of `width`, if it beats the general one.
pub fn specialised(rules: &LineRules, target: &Target, width: VectorWidth) -> Option<(Plan, Design)> {
    if rules.shape.cell_bytes() > 1 || rules.writes_above_halt {
        return None;
    }
    let outcomes = rules.outcomes();
    let sliced = circuit::derive(rules, lanes::gate_set(width)).map(|circuit| {
        let (slicing, gates, lanes) =
            (sliced::slicing(rules, &circuit, width), circuit.gate_count(), 8 * width.bytes());
        let noun = if gates == 1 { "gate" } else { "gates" };
        let reason = format!("{gates} {noun} a cell, on {lanes} lanes, with {} steps a pass", slicing.generations);
        // Values that do not fit in registers cost about one more operation for every two gates.
        let operations = gates.max(1) + if slicing.generations == 1 { gates / 2 + rules.window_bits() } else { 0 };
        let speed = lanes as u64 * VECTOR_OPERATIONS / operations as u64;
        (Plan { method: Method::Sliced { slicing }, speed, reason }, Design::Sliced(circuit, slicing))
    });
    let shuffled = outcomes.filter(|_| lanes::has_shuffles(target, width)).map(|outcomes| {
        let shuffles = Shuffles::new(rules, &outcomes, width);
        let (operations, cells) = (shuffles.operations(), width.bytes());
        let reason = format!("{operations} operations look up {cells} cells at a time");
        (
            Plan { method: Method::Shuffled {}, speed: cells as u64 * VECTOR_OPERATIONS / operations as u64, reason },
            Design::Shuffled(shuffles),
        )
    });
    let best = sliced.into_iter().chain(shuffled).max_by_key(|(plan, _)| plan.speed);
    best.filter(|(plan, _)| plan.speed > general(rules).1)
}
