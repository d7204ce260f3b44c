//! A table as a circuit of bitwise gates.
//!
//! Its inputs are the bits of the cell and of those within reach, leftmost cell and lowest bit first. Its
//! outputs are the bits of the new symbol and then, if a rule can halt, whether one does.

use super::rules::{KernelTable, LineRules};
use crate::codegen::circuit::{TableCircuit, from_function, from_table};
use crate::ir::automaton::Automaton;
use crate::logic::{A, B, C, Circuit, GateSet, Network, Wire};

/// The most inputs, and the most cells in all search strings, for a circuit that compares string by string.
const MOST_COMPARED_INPUTS: usize = 256;
const MOST_COMPARED_CELLS: usize = 2000;

/// The smallest circuit that can be found quickly, if there is one of a useful size.
pub fn derive(rules: &LineRules, gates: GateSet) -> Option<Circuit> {
    let encoding = rules.encoding();
    match rules.lookup() {
        KernelTable::Dense(table) => match rules.can_tabulate().then(|| from_table(table, encoding, gates))?? {
            TableCircuit::General(circuit) => Some(circuit),
            _ => unreachable!("the other circuits are for a window on a plane"),
        },
        KernelTable::Automaton(automaton) => {
            let tabulate = || from_function(rules.shape.reach + 1, encoding, gates, |cells| rules.new_symbol(cells));
            let tabulated = rules.can_tabulate().then(tabulate).flatten();
            tabulated.into_iter().chain(compare_strings(rules, automaton, gates)).min_by_key(Circuit::gate_count)
        }
    }
}

/// A circuit that tests for each search string in turn. It suits a few strings that are too long to tabulate.
fn compare_strings(rules: &LineRules, automaton: &Automaton, gates: GateSet) -> Option<Circuit> {
    let (planes, reach) = (rules.planes(), rules.shape.reach);
    if rules.window_bits() > MOST_COMPARED_INPUTS || automaton.states.len() > MOST_COMPARED_CELLS {
        return None;
    }
    let mut network = Network::new(rules.window_bits(), gates);
    let bit = |cell: usize, plane: usize| Wire::input(cell * planes + plane);
    let mut outputs: Vec<_> = (0..planes).map(|plane| bit(reach, plane)).collect();
    outputs.resize(rules.encoding().output_count(), Wire::ZERO);
    let end = reach + usize::from(rules.reads_own_cell);
    for (search, symbol) in automaton.strings() {
        if search.iter().any(|&cell| cell >= rules.shape.ordinary_symbols()) {
            continue;
        }
        let mut matches = !Wire::ZERO;
        for (cell, &wanted) in (end - search.len()..).zip(&search) {
            for plane in 0..planes {
                let agrees = bit(cell, plane).inverted_if(wanted >> plane & 1 == 0);
                matches = network.gate(A & B, [matches, agrees, agrees]);
            }
        }
        // Longer strings come later, and so they win.
        for (index, output) in outputs.iter_mut().enumerate() {
            let written = Wire::ZERO.inverted_if(rules.encoding().outputs(symbol) >> index & 1 == 1);
            *output = network.gate(A & B | !A & C, [matches, written, *output]);
        }
    }
    Some(network.finish(outputs))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{Classified, classify};
    use crate::testing::parse;

    #[test]
    fn rule_110_gets_the_same_circuit_as_2c_and_as_wolfram() {
        for gates in [GateSet::TwoInput, GateSet::ThreeInput] {
            let circuit = |language, source| {
                let program = parse(language, source).optimised_ir().unwrap().ir;
                let Ok(Classified::Line(parts)) = classify(&program) else { panic!("{source} is not for a line") };
                derive(&LineRules::new(parts), gates).unwrap()
            };
            let as_2c = circuit("2c", include_str!("../../../examples/2c/rule110.2c"));
            assert_eq!(as_2c, circuit("wolfram", "rule=110"));
            assert_eq!(as_2c, circuit("wolfram", "rule=110 ring=99"));
            // Rule 124 is its mirror image.
            assert_ne!(as_2c, circuit("wolfram", "rule=124"));
        }
    }
}
