//! Pattern rows as decision trees, in which equal subtrees are one.
//!
//! A long list of rows is cut into *parts* with a tree each. A term that fails one tree goes to the next.
//!
//! Invariants: those of [`super::rows`]; a tree has a node; and a node leads only to nodes before it.

use std::fmt::{self, Display, Formatter};

use cranelift_entity::{PrimaryMap, entity_impl};

use super::Window;
use super::rows::{Comparison, FunctionId, Shape, Shapes, Site, Value, ValueId, Values, verify_calls};

/// The name of a node within its tree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);
entity_impl!(NodeId, "n");

/// One decision.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Node {
    /// Takes the first case that holds the subject's shape.
    Switch { subject: ValueId, cases: Vec<(Shapes, NodeId)>, otherwise: NodeId },
    /// Branches on two whole terms.
    Compare { comparison: Comparison, yes: NodeId, no: NodeId },
    /// Gives a variable its value.
    Assign { variable: u32, value: ValueId, next: NodeId },
    /// The row at `site` matches.
    Yield { result: ValueId, site: Site },
    /// No row matches.
    Fail,
}

impl Node {
    /// The nodes that it leads to.
    pub fn successors(&self) -> impl Iterator<Item = NodeId> {
        let (cases, others) = match *self {
            Self::Switch { ref cases, otherwise, .. } => (&cases[..], [Some(otherwise), None]),
            Self::Compare { yes, no, .. } => (&[][..], [Some(yes), Some(no)]),
            Self::Assign { next, .. } => (&[][..], [Some(next), None]),
            Self::Yield { .. } | Self::Fail => (&[][..], [None; 2]),
        };
        cases.iter().map(|&(_, next)| next).chain(others.into_iter().flatten())
    }

    /// Replaces each node that it leads to.
    pub fn rename_successors(&mut self, rename: impl Fn(NodeId) -> NodeId) {
        match self {
            Self::Switch { cases, otherwise, .. } => {
                cases.iter_mut().map(|(_, next)| next).chain([otherwise]).for_each(|next| *next = rename(*next));
            }
            Self::Compare { yes, no, .. } => (*yes, *no) = (rename(*yes), rename(*no)),
            Self::Assign { next, .. } => *next = rename(*next),
            Self::Yield { .. } | Self::Fail => {}
        }
    }

    /// The values that it evaluates.
    pub fn roots(&self) -> impl Iterator<Item = ValueId> {
        let roots = match *self {
            Self::Switch { subject: value, .. } | Self::Assign { value, .. } | Self::Yield { result: value, .. } => {
                [Some(value), None]
            }
            Self::Compare { comparison, .. } => comparison.operands().map(Some),
            Self::Fail => [None; 2],
        };
        roots.into_iter().flatten()
    }
}

/// The decisions for a run of rows.
#[derive(Clone, Debug)]
pub struct Tree {
    /// The last is the root, from which all are reached.
    pub nodes: PrimaryMap<NodeId, Node>,
}

impl Tree {
    /// The first decision.
    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Whether some term may match no row.
    pub fn can_fail(&self) -> bool {
        self.nodes.values().any(|node| *node == Node::Fail)
    }

    /// The first node that a window of three `N`s reaches, other than a switch on one of them.
    pub fn decide_blank(&self, values: &Values) -> &Node {
        let mut node = self.root();
        while let Node::Switch { subject, ref cases, otherwise } = self.nodes[node]
            && matches!(values[subject], Value::Field(window, _) if values[window] == Value::Argument)
        {
            node =
                cases.iter().find(|(shapes, _)| shapes.contains(Shape::Nothing)).map_or(otherwise, |&(_, next)| next);
        }
        &self.nodes[node]
    }

    /// The result and the site of each row that may match.
    pub fn yields(&self) -> impl Iterator<Item = (ValueId, Site)> {
        self.nodes.values().filter_map(|node| match *node {
            Node::Yield { result, site } => Some((result, site)),
            _ => None,
        })
    }

    /// The values that its nodes evaluate.
    pub fn roots(&self) -> impl Iterator<Item = ValueId> {
        self.nodes.values().flat_map(Node::roots)
    }
}

/// Rules and the functions that they call.
#[derive(Clone, Debug)]
pub struct Decision {
    /// Every expression.
    pub values: Values,
    /// The parts that a window is looked up in.
    pub rules: Vec<Tree>,
    /// The parts of each function.
    pub functions: PrimaryMap<FunctionId, Vec<Tree>>,
}

impl Decision {
    pub(super) fn verify(&self, window: &Window) -> Result<(), String> {
        let function_trees = || self.functions.values().flatten();
        let is_sound = |(id, node): (NodeId, &Node)| {
            node.successors().all(|next| next < id)
                && !matches!(node, Node::Switch { cases, .. } if cases.iter().any(|(shapes, _)| !shapes.is_testable()))
        };
        let mut trees = self.rules.iter().chain(function_trees());
        if !trees.all(|tree| !tree.nodes.is_empty() && tree.nodes.iter().all(is_sound)) {
            return Err("a tree is empty, has a loop, or has a range that cannot be tested".to_owned());
        }
        let (in_rules, in_functions) =
            (self.rules.iter().flat_map(Tree::roots), function_trees().flat_map(Tree::roots));
        verify_calls(&self.values, window, self.functions.len(), in_rules, in_functions)
    }
}

impl Display for Decision {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "decision\n{}", self.values)?;
        let functions = self.functions.iter().map(|(id, trees)| (id.to_string(), trees));
        for (name, trees) in functions.chain([("rules".to_owned(), &self.rules)]) {
            for (part, tree) in trees.iter().enumerate() {
                writeln!(f, "{name}, part {part}")?;
                tree.nodes
                    .iter()
                    .rev()
                    .try_for_each(|(id, node)| writeln!(f, "    {id}: {}", show(node, &self.values)))?;
            }
        }
        Ok(())
    }
}

fn show(node: &Node, values: &Values) -> String {
    match node {
        Node::Switch { subject, cases, otherwise } => {
            let cases: String = cases.iter().map(|(shapes, next)| format!("{shapes} -> {next}, ")).collect();
            format!("{} is {cases}else {otherwise}", values.name(*subject))
        }
        Node::Compare { comparison, yes, no } => format!("{} -> {yes}, else {no}", comparison.show(values)),
        Node::Assign { variable, value, next } => format!("var{variable} := {}, then {next}", values.name(*value)),
        Node::Yield { result, .. } => format!("yield {}", values.name(*result)),
        Node::Fail => "fail".to_owned(),
    }
}
