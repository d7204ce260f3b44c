//! From truth tables to small circuits of bitwise gates.
//!
//! A bit-sliced kernel spends one instruction on each gate, so the count of gates is its speed. Finding the
//! smallest circuit is too slow beyond a few inputs, so the minimiser makes several candidates, or *drafts*, and keeps
//! the smallest:
//!
//! - [`diagram`] drafts a decision diagram, which suits any table with structure.
//! - [`counting`] drafts adders and a smaller table, where inputs matter only through their sum.
//! - [`splitting`] reuses gates wherever they happen to fit, which suits a small table with little structure.
//!
//! A table always gives the same circuit.

mod circuit;
mod counting;
mod diagram;
mod network;
mod small;
mod splitting;
mod table;
#[cfg(test)]
mod tests;

pub use circuit::{Circuit, GateSet, Wire};
use counting::Group;
pub use network::Network;
pub use small::{A, B, C, Operator, apply, depends_on, split};
pub use table::TruthTable;

/// With more inputs than this, a diagram of a function of sums is not worth trying beside its adders.
const MOST_TABULATED_SUMMANDS: usize = 10;

/// A circuit of this many gates is not worth a longer search.
const FEW_GATES: usize = 24;

/// A small circuit that agrees with every row that `table` cares about, or `None` if it would be too large to pay.
pub fn minimise(table: &TruthTable, gates: GateSet) -> Option<Circuit> {
    let groups = counting::symmetric_groups(table);
    let counted = counting::draft(&groups, table.output_count(), gates, &|sums| {
        let members = groups.iter().zip(sums).flat_map(|(group, &sum)| &group[..sum as usize]);
        table.row(members.map(|member| 1 << member.input).sum())
    });
    smaller_draft(table, counted, gates)
}

/// [`minimise`], with a few more milliseconds spent on a small table that needs many gates.
///
/// Each of `hints` is some inputs whose count may be of use.
pub fn minimise_with_hints(table: &TruthTable, hints: &[&[usize]], gates: GateSet) -> Option<Circuit> {
    let plain = minimise(table, gates)?;
    if table.input_count() > splitting::MOST_INPUTS || plain.gate_count() <= FEW_GATES {
        return Some(plain);
    }
    let split = [hints, &[]].map(|hints| {
        let mut network = Network::new(table.input_count(), gates);
        hints.iter().for_each(|inputs| _ = counting::count(&mut network, inputs));
        splitting::draft(table, network, gates)
    });
    [plain].into_iter().chain(split).min_by_key(Circuit::gate_count)
}

/// [`minimise`] for a function of sums, which needs no table of all its inputs.
///
/// A group lists the weights of its members, each a power of two. The circuit's inputs are the members of all
/// groups in order. `function` is given a sum for each group, and is asked only about sums that can occur.
pub fn minimise_sums(
    groups: &[Vec<u32>],
    outputs: usize,
    gates: GateSet,
    function: impl Fn(&[u32]) -> Option<u32>,
) -> Option<Circuit> {
    let groups = counting::numbered(groups);
    let counted = counting::draft(&groups, outputs, gates, &function);
    let inputs = groups.iter().map(Group::len).sum();
    if counted.is_some() && inputs > MOST_TABULATED_SUMMANDS || inputs > TruthTable::MAX_INPUTS {
        return counted;
    }
    let table = TruthTable::from_fn(inputs, outputs, |row| function(&counting::sums(&groups, row)));
    smaller_draft(&table, counted, gates)
}

fn smaller_draft(table: &TruthTable, counted: Option<Circuit>, gates: GateSet) -> Option<Circuit> {
    counted.into_iter().chain(diagram::draft(table, gates)).min_by_key(Circuit::gate_count)
}
