//! Copies a chain of tests once for each path through it, and skips the tests whose outcome that path has shown.
//!
//! Without a limit that is the full decision tree, which `|` can make exponentially large. So a test gets
//! only [`MAX_COPIES`], and further paths forget what they know and share one more copy. The price is that
//! those paths may repeat a test.

use std::collections::VecDeque;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::knowledge::{Knowledge, Question};
use crate::ir::decision::{Node, NodeId, Tree};
use crate::ir::rows::{Shape, Shapes, ValueId};

const MAX_COPIES: u32 = 8;

/// The tree for the chain that starts at `first`.
pub fn specialise(chain: &PrimaryMap<NodeId, Node>, first: NodeId) -> Tree {
    let (mut last_asked, mut last_tested) = (FxHashMap::default(), FxHashMap::default());
    for (id, node) in chain.iter().rev() {
        match *node {
            Node::Switch { subject, ref cases, .. } => {
                last_tested.insert((subject, cases[0].0.single()), id);
                last_asked.insert(Question::Shape(subject), id)
            }
            Node::Compare { comparison, .. } => last_asked.insert(Question::Holds(comparison), id),
            _ => None,
        };
    }
    let (walks, copies, copy_counts, pending) = Default::default();
    let mut specialiser = Specialiser { chain, last_asked, last_tested, walks, copies, copy_counts, pending };
    specialiser.copies.reserve(chain.len());
    specialiser.copy_of(first, Knowledge::default());
    let mut made = Vec::with_capacity(chain.len());
    while let Some((original, known)) = specialiser.pending.pop_front() {
        made.push((original, NodeId::new(made.len()), specialiser.make(original, known)));
    }
    merge_equal_nodes(made)
}

struct Specialiser<'a> {
    chain: &'a PrimaryMap<NodeId, Node>,
    /// The node nearest the end of the chain that asks each question.
    last_asked: FxHashMap<Question, NodeId>,
    /// The node nearest the end that tests each value for each single shape. `None` stands for any range of shapes.
    last_tested: FxHashMap<(ValueId, Option<Shape>), NodeId>,
    /// For some knowledge, where [`Specialiser::skip_far`] last started, and where it came to.
    walks: FxHashMap<Knowledge, (NodeId, NodeId)>,
    copies: FxHashMap<(NodeId, Knowledge), NodeId>,
    copy_counts: SecondaryMap<NodeId, u32>,
    /// Copies that have been given an id but are not yet made, in the order of their ids.
    pending: VecDeque<(NodeId, Knowledge)>,
}

impl Specialiser<'_> {
    /// The node after `node`, if `known` settles it.
    fn settle(&self, node: NodeId, known: &Knowledge) -> Option<NodeId> {
        let (outcome, yes, no) = match self.chain[node] {
            Node::Switch { subject, ref cases, otherwise } => {
                (known.is_within(subject, cases[0].0), cases[0].1, otherwise)
            }
            Node::Compare { comparison, yes, no } => (known.holds(comparison), yes, no),
            _ => return None,
        };
        outcome.map(|outcome| if outcome { yes } else { no })
    }

    /// The first node from `node` on that `known` does not settle.
    fn skip_settled(&self, mut node: NodeId, known: &Knowledge) -> NodeId {
        while let Some(next) = self.settle(node, known) {
            node = next;
        }
        node
    }

    /// [`Specialiser::skip_settled`], in linear time for a table with a row for each of many constants.
    ///
    /// A term that has one row's constant, and then fails that row, skips all the others. Which constant it had does
    /// not matter any more, so once that is forgotten the walk from one row meets the walk from its neighbour.
    fn skip_far(&mut self, start: NodeId, known: &mut Knowledge) -> NodeId {
        if self.settle(start, known).is_none() {
            return start;
        }
        let is_ahead = |test| self.last_tested.get(&test).is_some_and(|&last| last <= start);
        if !known.forget_untested(|subject, only| is_ahead((subject, only.single())) || is_ahead((subject, None))) {
            return self.skip_settled(start, known);
        }
        let (mut node, last) = (start, self.walks.get(known).copied());
        if let Some((mut other, end)) = last {
            // Nodes lead only to those before them, so the walk that is behind takes the next step.
            while node != other {
                let behind = if node > other { &mut node } else { &mut other };
                let Some(next) = self.settle(*behind, known) else { break };
                *behind = next;
            }
            node = if node == other { end } else { node };
        }
        let end = self.skip_settled(node, known);
        match self.walks.get_mut(known) {
            Some(walk) => *walk = (start, end),
            None => _ = self.walks.insert(known.clone(), (start, end)),
        }
        end
    }

    /// Whether a node asks nothing and leads nowhere, so that nothing that is known matters to it.
    fn is_end(&self, node: NodeId) -> bool {
        matches!(self.chain[node], Node::Yield { .. } | Node::Fail)
    }

    /// The id of the copy of `node` for a path that has shown `known`. A new copy is queued to be made.
    fn copy_of(&mut self, node: NodeId, mut known: Knowledge) -> NodeId {
        let node = self.skip_far(node, &mut known);
        known.retain(|question| !self.is_end(node) && self.last_asked[&question] <= node);
        let mut key = (node, known);
        if self.copy_counts[node] >= MAX_COPIES && !self.copies.contains_key(&key) {
            key.1 = Knowledge::default();
        }
        let name = NodeId::new(self.copies.len());
        *self.copies.entry(key).or_insert_with_key(|key| {
            self.copy_counts[node] += 1;
            self.pending.push_back(key.clone());
            name
        })
    }

    fn make(&mut self, original: NodeId, known: Knowledge) -> Node {
        match self.chain[original] {
            Node::Switch { subject, .. } => self.make_switch(subject, original, known),
            Node::Compare { comparison, yes, no } => Node::Compare {
                comparison,
                yes: self.copy_of(yes, known.with_comparison(comparison, true)),
                no: self.copy_of(no, known.with_comparison(comparison, false)),
            },
            Node::Assign { variable, value, next } => Node::Assign { variable, value, next: self.copy_of(next, known) },
            ref end => end.clone(),
        }
    }

    /// Merges into one switch a run of tests of `subject`, in which each is tried when the one before fails.
    fn make_switch(&mut self, subject: ValueId, mut node: NodeId, mut known: Knowledge) -> Node {
        let mut cases: Vec<(Shapes, NodeId)> = Vec::new();
        while let Node::Switch { subject: tested, cases: ref case, otherwise } = self.chain[node]
            && tested == subject
            && (cases.is_empty() || self.copy_counts[node] < MAX_COPIES)
        {
            self.copy_counts[node] += u32::from(!cases.is_empty());
            let (shapes, yes) = case[0];
            let if_within = if self.is_end(yes) { Knowledge::default() } else { known.with_shapes(subject, shapes) };
            cases.push((shapes, self.copy_of(yes, if_within)));
            known.exclude(subject, shapes);
            node = self.skip_far(otherwise, &mut known);
        }
        Node::Switch { subject, cases, otherwise: self.copy_of(node, known) }
    }
}

/// Sorts the copies into the chain's order, and merges equal ones. Each comes with its original and its name.
fn merge_equal_nodes(mut made: Vec<(NodeId, NodeId, Node)>) -> Tree {
    made.sort_by_key(|&(original, ..)| original);
    let (mut nodes, mut ids) = (PrimaryMap::new(), FxHashMap::default());
    ids.reserve(made.len());
    let mut renamed = vec![NodeId::new(0); made.len()];
    for (_, name, mut node) in made {
        node.rename_successors(|next| renamed[next.index()]);
        if let Node::Switch { cases, otherwise, .. } = &mut node {
            while cases.pop_if(|(_, next)| next == otherwise).is_some() {}
            if cases.is_empty() {
                renamed[name.index()] = *otherwise;
                continue;
            }
        }
        renamed[name.index()] = *ids.entry(node).or_insert_with_key(|node| nodes.push(node.clone()));
    }
    Tree { nodes }
}
