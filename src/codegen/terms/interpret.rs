//! An interpreter of decision trees, which stands in for a part's kernel until the part is hot.
//!
//! It does what [`super::part`] would generate, in the same order and through the same helpers. Only the JIT has
//! it: an executable holds every kernel.

use std::cell::RefCell;
use std::rc::Rc;

use cranelift_codegen::entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::convert;
use super::plan::Plan;
use crate::ir::decision::{Node, NodeId};
use crate::ir::rows::{Comparison, Shape, Shapes, Value, ValueId, Values};
use crate::runtime::terms::{Interpreted, PartId, PartInterpreter, Term, TermContext, Word};

/// A switch with more cases than this gets an index.
const FEW_CASES: usize = 8;

/// The interpreter of one program.
pub struct TreeInterpreter {
    plan: Rc<Plan>,
    /// For the rules and for functions. A rule may call a function, which calls nothing.
    frames: [RefCell<Frame>; 2],
}

/// The state of a lookup. It is reused, to save allocating and to keep the indices of large switches.
#[derive(Default)]
struct Frame {
    /// Counts the lookups, from 1.
    lookup: u64,
    /// Each value, with the lookup that last worked it out.
    known: SecondaryMap<ValueId, Option<(u64, Word)>>,
    variables: Vec<Word>,
    /// The values that wait for their operands.
    pending: Vec<ValueId>,
    indices: FxHashMap<(PartId, NodeId), CaseIndex>,
    /// The tests and operations of this lookup so far.
    operations: usize,
}

/// The cases of a large switch, by their positions in it.
#[derive(Default)]
struct CaseIndex {
    /// The first case for each shape that has one to itself.
    singles: FxHashMap<Shape, usize>,
    /// The cases that hold several shapes.
    ranges: Vec<usize>,
}

impl TreeInterpreter {
    /// Prepares nothing yet.
    pub fn new(plan: Rc<Plan>) -> Self {
        Self { plan, frames: Default::default() }
    }
}

impl PartInterpreter for TreeInterpreter {
    fn size(&self, part: PartId) -> usize {
        self.plan.part_size(part)
    }

    fn look_up(&self, context: &mut TermContext, part: PartId, argument: Word) -> Interpreted {
        let frame = &mut *self.frames[usize::from(part.function.is_some())].borrow_mut();
        (frame.lookup, frame.operations) = (frame.lookup + 1, 0);
        let mut lookup = Lookup { values: &self.plan.table.values, frame, context, argument };
        let result = lookup.walk(&self.plan, part).unwrap_or(Word::FAILED);
        Interpreted { result, operations: frame.operations }
    }
}

/// One term being looked up. Its methods give `None` if a helper fails.
struct Lookup<'a> {
    values: &'a Values,
    frame: &'a mut Frame,
    context: &'a mut TermContext,
    argument: Word,
}

impl Lookup<'_> {
    fn walk(&mut self, plan: &Plan, part: PartId) -> Option<Word> {
        let tree = plan.tree(part);
        let mut node = tree.root();
        loop {
            self.frame.operations += 1;
            node = match tree.nodes[node] {
                Node::Switch { subject, ref cases, otherwise } => {
                    let shape = convert::ir_shape(self.evaluate(subject)?.shape());
                    self.frame.find_case((part, node), cases, shape).map_or(otherwise, |case| cases[case].1)
                }
                Node::Compare { comparison, yes, no } => {
                    let ([left, right], helpers) = (comparison.operands(), &self.context.helpers);
                    let compare = if matches!(comparison, Comparison::Equal(_)) { helpers.equal } else { helpers.less };
                    let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
                    if compare(self.context, left, right) == 1 { yes } else { no }
                }
                Node::Assign { variable, value, next } => {
                    let (word, variables) = (self.evaluate(value)?, &mut self.frame.variables);
                    variables.resize(variables.len().max(variable as usize + 1), Word::NOTHING);
                    variables[variable as usize] = word;
                    next
                }
                Node::Yield { result, site } => {
                    let word = self.evaluate(result)?;
                    if part.function.is_none() {
                        self.context.rule = convert::site(site);
                    }
                    return Some(word);
                }
                Node::Fail => return Some(Word::UNMATCHED),
            };
        }
    }

    /// Evaluates operands from left to right, without recursion.
    fn evaluate(&mut self, root: ValueId) -> Option<Word> {
        self.frame.pending.clear();
        self.frame.pending.push(root);
        while let Some(&id) = self.frame.pending.last() {
            let (frame, value) = (&mut *self.frame, &self.values[id]);
            if frame.known(id).is_some() {
                frame.pending.pop();
            } else if value.operands().iter().any(|&operand| frame.known(operand).is_none()) {
                frame.pending.extend(value.operands().iter().rev());
            } else {
                let word = Some(self.compute(value)).filter(|&word| word != Word::FAILED)?;
                self.frame.known[id] = Some((self.frame.lookup, word));
                self.frame.operations += 1;
            }
        }
        self.frame.known(root)
    }

    /// Works out a value whose operands are known.
    fn compute(&mut self, value: &Value) -> Word {
        let Self { frame, context, .. } = self;
        let operand = |index: usize| frame.known(value.operands()[index]).expect("operands are evaluated first");
        match *value {
            Value::Argument => self.argument,
            Value::Constant(item) => context.constant(convert::item(item)),
            Value::Field(_, index) => operand(0).field(index),
            Value::Variable(variable) => frame.variables[variable as usize],
            Value::Tuple(ref fields) => context.heap.tuple(fields.len(), |_, index| operand(index)),
            Value::Apply(operator, _, site) => (context.helpers.apply)(
                context,
                operand(0),
                operand(1),
                convert::operator(operator),
                convert::site(site),
            ),
            Value::Negate(_, site) => (context.helpers.negate)(context, operand(0), convert::site(site)),
            Value::Call(function, _, site) => {
                (context.helpers.call)(context, operand(0), function.as_u32(), convert::site(site))
            }
        }
    }
}

impl Frame {
    fn known(&self, id: ValueId) -> Option<Word> {
        self.known[id].filter(|&(lookup, _)| lookup == self.lookup).map(|(_, word)| word)
    }

    /// The first of the `cases` of `switch` that holds `shape`.
    fn find_case(&mut self, switch: (PartId, NodeId), cases: &[(Shapes, NodeId)], shape: Shape) -> Option<usize> {
        if cases.len() <= FEW_CASES {
            return cases.iter().position(|(shapes, _)| shapes.contains(shape));
        }
        let index = self.indices.entry(switch).or_insert_with(|| {
            let mut index = CaseIndex::default();
            for (case, (shapes, _)) in cases.iter().enumerate() {
                match shapes.single() {
                    Some(only) => _ = index.singles.entry(only).or_insert(case),
                    None => index.ranges.push(case),
                }
            }
            index
        });
        self.operations += index.ranges.len() / FEW_CASES;
        let range = index.ranges.iter().find(|&&case| cases[case].0.contains(shape));
        range.into_iter().chain(index.singles.get(&shape)).min().copied()
    }
}
