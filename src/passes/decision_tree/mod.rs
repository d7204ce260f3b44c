//! Turns pattern rows into decision trees.
//!
//! Rows first become a *chain*, which tries them one after another and is as large as they are.
//! [`specialise`] then skips every test whose outcome is known on the way to it. No test is ever moved, so
//! faults and warnings come in the rows' own order.

mod knowledge;
mod specialise;

use cranelift_entity::PrimaryMap;

use crate::ir::decision::{Decision, Node, NodeId, Tree};
use crate::ir::rows::{Pattern, PatternRow, Rows, Shape, Shapes, Value, ValueId, Values};
use crate::ir::{Program, Table};

/// A part ends once it has this many tests and operations, which keeps its compile time near linear.
const PART_SIZE: usize = 2000;

/// Runs the pass.
pub fn build_decision_trees(program: &mut Program) {
    for table in program.tables.values_mut() {
        if let Table::Rows(rows) = table {
            *table = Table::Decision(decide(std::mem::take(rows)).into());
        }
    }
}

/// The trees for some rows. A row that no tree yields can never match.
pub fn decide(Rows { mut values, rules, functions }: Rows) -> Decision {
    let window = values.add(Value::Argument);
    Decision {
        rules: parts(&values, &rules, Some(window)),
        functions: functions.values().map(|rows| parts(&values, rows, None)).collect(),
        values,
    }
}

/// `window` is a value that is known to be a tuple of three.
fn parts(values: &Values, mut rows: &[PatternRow], window: Option<ValueId>) -> Vec<Tree> {
    let mut trees: Vec<Tree> = Vec::new();
    while !rows.is_empty() && trees.last().is_none_or(Tree::can_fail) {
        let mut size = 0;
        let is_last = |row: &PatternRow| {
            let roots = row.roots();
            size += roots.len() + values.operations_in(roots).count();
            size >= PART_SIZE
        };
        let part;
        (part, rows) = rows.split_at(rows.iter().position(is_last).map_or(rows.len(), |last| last + 1));
        let mut chain = Chain { nodes: PrimaryMap::new(), window };
        let fail = chain.nodes.push(Node::Fail);
        let first = part.iter().rev().fold(fail, |next_row, row| {
            let matched = chain.nodes.push(Node::Yield { result: row.result, site: row.site });
            chain.add(&row.pattern, matched, next_row)
        });
        trees.push(specialise::specialise(&chain.nodes, first));
    }
    trees
}

/// Tests in the order they are written, each switch with one case. It is built from the end.
struct Chain {
    nodes: PrimaryMap<NodeId, Node>,
    window: Option<ValueId>,
}

impl Chain {
    /// Adds the tests of a pattern, and gives the first.
    fn add(&mut self, pattern: &Pattern, yes: NodeId, no: NodeId) -> NodeId {
        match *pattern {
            Pattern::Within(subject, shapes) if Some(subject) == self.window => {
                if shapes.and(Shapes::only(Shape::Tuple(3))).is_empty() { no } else { yes }
            }
            Pattern::Within(subject, shapes) => {
                self.nodes.push(Node::Switch { subject, cases: vec![(shapes, yes)], otherwise: no })
            }
            Pattern::Holds(comparison) => self.nodes.push(Node::Compare { comparison, yes, no }),
            Pattern::Assign(variable, value) => self.nodes.push(Node::Assign { variable, value, next: yes }),
            Pattern::All(ref parts) => parts.iter().rev().fold(yes, |rest, part| self.add(part, rest, no)),
            Pattern::Any(ref arms) => arms.iter().rev().fold(no, |rest, arm| self.add(arm, yes, rest)),
        }
    }
}
