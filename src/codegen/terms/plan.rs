//! The choices that the shape of a table settles: what to inline, and what a cell has room for.

use std::rc::Rc;

use cranelift_codegen::entity::{PrimaryMap, SecondaryMap};

use crate::ir::decision::{Decision, Node, Tree};
use crate::ir::rows::{FunctionId, Shape, Value, ValueId, Values};
use crate::runtime::terms::{CellLayout, PartId};

/// The most fields of a tuple that is kept in its cell, or in registers on its way out of a function.
const MAX_UNBOXED_FIELDS: usize = 12;

/// The most tests and operations that the copies of one function may add to a sweep.
const MAX_INLINED_SIZE: usize = 4000;

/// Sending a result costs about as much code as this many tests.
const YIELD_SIZE: usize = 4;

/// What is known of a function.
pub struct Function {
    /// Whether a call may match no row.
    pub can_fail: bool,
    /// Whether a sweep holds a copy of it for each call.
    pub is_inlined: bool,
    /// The size of its results, if they are all written as tuples of one size.
    pub result_fields: Option<usize>,
}

/// A table, and how to compile it.
pub struct Plan {
    /// The rules and the functions.
    pub table: Rc<Decision>,
    /// What is known of each function.
    pub functions: PrimaryMap<FunctionId, Function>,
    /// The shape of a cell.
    pub layout: CellLayout,
    /// Whether a rule might match a cell that is all `N`, so that a sweep must look for those and skip them.
    pub may_match_blank: bool,
    /// Tests and operations in a sweep.
    pub sweep_size: usize,
}

impl Plan {
    /// Studies a table.
    pub fn new(table: Rc<Decision>) -> Self {
        let values = &table.values;
        let mut calls = SecondaryMap::<FunctionId, usize>::new();
        for value in values.operations_in(table.rules.iter().flat_map(Tree::roots)) {
            if let Value::Call(function, ..) = *value {
                calls[function] += 1;
            }
        }
        let mut sweep_size = size(values, &table.rules) + YIELD_SIZE * results(&table.rules).count();
        let mut functions = PrimaryMap::new();
        for (id, trees) in &table.functions {
            let inlined_size = calls[id] * size(values, trees);
            let is_inlined = inlined_size <= MAX_INLINED_SIZE;
            sweep_size += if is_inlined { inlined_size } else { 0 };
            let mut sizes = results(trees).map(|result| written_fields(values, result));
            let result_fields = sizes.next().flatten().filter(|&first| sizes.all(|size| size == Some(first)));
            functions.push(Function { can_fail: trees.last().is_none_or(Tree::can_fail), is_inlined, result_fields });
        }
        let sent_down = results(&table.rules).filter_map(|result| match &values[result] {
            Value::Tuple(sent) if sent.len() == 3 => Some(sent[1]),
            _ => None,
        });
        let inline_fields = sent_down.filter_map(|down| match values[down] {
            Value::Call(function, ..) => functions[function].result_fields,
            Value::Tuple(_) => written_fields(values, down),
            _ => None,
        });
        let layout = CellLayout { inline_fields: inline_fields.max().unwrap_or(0) };
        let may_match_blank = table.rules.iter().any(|tree| *tree.decide_blank(values) != Node::Fail);
        Self { table, functions, layout, may_match_blank, sweep_size }
    }

    /// The parts of a function, or for `None` of the rules.
    pub fn trees(&self, function: Option<u32>) -> &[Tree] {
        function.map_or(&self.table.rules, |function| &self.table.functions[FunctionId::from_u32(function)])
    }

    /// The tree of a part.
    pub fn tree(&self, part: PartId) -> &Tree {
        &self.trees(part.function)[part.index]
    }

    /// The tests and operations in a part.
    pub fn part_size(&self, part: PartId) -> usize {
        size(&self.table.values, std::slice::from_ref(self.tree(part)))
    }
}

fn results(trees: &[Tree]) -> impl Iterator<Item = ValueId> {
    trees.iter().flat_map(Tree::yields).map(|(result, _)| result)
}

fn written_fields(values: &Values, value: ValueId) -> Option<usize> {
    if let Some(Shape::Tuple(fields @ 1..=MAX_UNBOXED_FIELDS)) = values.shape(value) { Some(fields) } else { None }
}

fn size(values: &Values, trees: &[Tree]) -> usize {
    let tests = trees.iter().flat_map(|tree| tree.nodes.values()).map(|node| node.successors().count() / 2);
    let operations = values.operations_in(trees.iter().flat_map(Tree::roots)).map(|value| value.operands().len());
    tests.sum::<usize>() + operations.sum::<usize>() + results(trees).count()
}
