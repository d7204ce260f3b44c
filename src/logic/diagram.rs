//! The general draft: a binary decision diagram, with a selecting gate at each node.
//!
//! Rows that do not matter are filled in greedily: to reuse a node if possible, or else to skip an input. It takes
//! a pass over the table for each input, and a table without structure gives more gates than are worth having.

use super::circuit::{Circuit, GateSet, Wire};
use super::network::Network;
use super::small::{A, B, C};
use super::table::TruthTable;

/// Past this many gates, looking cells up one at a time is about as quick.
const MAX_GATES: usize = 2000;

/// The most inputs for which several orders are tried.
const MOST_REORDERED: usize = 8;

/// A diagram of `table`, unless it is too large.
///
/// Its size depends on the order of the inputs, so a small table is tried in each rotation, forwards and backwards.
pub(super) fn draft(table: &TruthTable, set: GateSet) -> Option<Circuit> {
    let inputs = table.input_count();
    if !(4..=MOST_REORDERED).contains(&inputs) {
        return draft_in_order(table, set);
    }
    let rotations = (0..inputs).map(|first| Vec::from_iter((first..inputs).chain(0..first)));
    let drafts = rotations.flat_map(|order| [order.clone(), order.into_iter().rev().collect()]).filter_map(|order| {
        let original_row = |row: usize| (0..).zip(&order).map(|(place, input)| (row >> place & 1) << input).sum();
        let reordered = TruthTable::from_fn(inputs, table.output_count(), |row| table.row(original_row(row)));
        let (mut network, wires) = (Network::new(inputs, set), Vec::from_iter(order.into_iter().map(Wire::input)));
        let outputs = network.include(&draft_in_order(&reordered, set)?, &wires);
        Some(network.finish(outputs))
    });
    drafts.min_by_key(Circuit::gate_count)
}

fn draft_in_order(table: &TruthTable, set: GateSet) -> Option<Circuit> {
    let inputs = table.input_count();
    let mut diagram = DiagramBuilder { network: Network::new(inputs, set), levels: vec![Vec::new(); inputs + 1] };
    let mut outputs = Vec::new();
    for ones in &table.ones {
        let zeros: Vec<_> = ones.iter().zip(&table.care).map(|(ones, care)| care & !ones).collect();
        outputs.push(diagram.node(inputs, ones, &zeros)?.wire);
    }
    Some(diagram.network.finish(outputs))
}

/// A function of the first few inputs, with a value in every row.
#[derive(Clone)]
struct Node {
    wire: Wire,
    rows: Vec<u64>,
}

impl Node {
    fn inverted_if(&self, condition: bool) -> Self {
        let flip = u64::from(condition).wrapping_neg();
        Self { wire: self.wire.inverted_if(condition), rows: self.rows.iter().map(|word| word ^ flip).collect() }
    }

    fn fits(&self, ones: &[u64], zeros: &[u64]) -> bool {
        self.rows.iter().zip(ones).zip(zeros).all(|((rows, ones), zeros)| ones & !rows | zeros & rows == 0)
    }
}

struct DiagramBuilder {
    network: Network,
    /// The nodes so far, by their number of inputs.
    levels: Vec<Vec<Node>>,
}

impl DiagramBuilder {
    /// A node over `inputs` inputs that is 1 in the rows of `ones` and 0 in those of `zeros`.
    fn node(&mut self, inputs: usize, ones: &[u64], zeros: &[u64]) -> Option<Node> {
        let is_empty = |words: &[u64]| words.iter().all(|&word| word == 0);
        if is_empty(ones) || is_empty(zeros) {
            return Some(Node { wire: Wire::ZERO, rows: vec![0; ones.len()] }.inverted_if(!is_empty(ones)));
        }
        if let Some(known) = self.levels[inputs].iter().find(|node| node.fits(ones, zeros) || node.fits(zeros, ones)) {
            return Some(known.inverted_if(!known.fits(ones, zeros)));
        }
        let last = inputs - 1;
        let ([low_ones, high_ones], [low_zeros, high_zeros]) = (halves(ones, last), halves(zeros, last));
        let (low, high) = if let Some([ones, zeros]) = unite([&low_ones, &low_zeros], [&high_ones, &high_zeros]) {
            let both = self.node(last, &ones, &zeros)?;
            (both.clone(), both)
        } else if let Some([ones, zeros]) = unite([&low_ones, &low_zeros], [&high_zeros, &high_ones])
            && !is_empty(&ones)
            && !is_empty(&zeros)
        {
            let low = self.node(last, &ones, &zeros)?;
            (low.clone(), low.inverted_if(true))
        } else {
            (self.node(last, &low_ones, &low_zeros)?, self.node(last, &high_ones, &high_zeros)?)
        };
        let rows = joined(&low.rows, &high.rows, last);
        let wire = match inputs {
            3 => self.network.gate(rows[0] as u8, [2, 1, 0].map(Wire::input)),
            _ => self.network.gate(A & B | !A & C, [Wire::input(last), high.wire, low.wire]),
        };
        let node = Node { wire, rows };
        self.levels[inputs].push(node.clone());
        (self.network.gate_count() <= MAX_GATES).then_some(node)
    }
}

/// The rows in which the last input is 0, and those in which it is 1.
fn halves(words: &[u64], last: usize) -> [Vec<u64>; 2] {
    match words {
        [word] => [0, 1 << last].map(|shift| vec![word >> shift & half_mask(last)]),
        _ => [&words[..words.len() / 2], &words[words.len() / 2..]].map(<[u64]>::to_vec),
    }
}

fn joined(low: &[u64], high: &[u64], last: usize) -> Vec<u64> {
    if last < 6 { vec![low[0] & half_mask(last) | high[0] << (1 << last)] } else { [low, high].concat() }
}

fn half_mask(last: usize) -> u64 {
    (1 << (1 << last)) - 1
}

/// The ones and zeros of two partial functions together, if they agree.
fn unite(first: [&[u64]; 2], second: [&[u64]; 2]) -> Option<[Vec<u64>; 2]> {
    let meet = |left: &[u64], right: &[u64]| left.iter().zip(right).any(|(left, right)| left & right != 0);
    let union = |side: usize| first[side].iter().zip(second[side]).map(|(first, second)| first | second).collect();
    (!meet(first[0], second[1]) && !meet(first[1], second[0])).then(|| [union(0), union(1)])
}
