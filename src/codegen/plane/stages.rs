//! Fuses the levels of a decision diagram into a few wide tables, so that a cell takes one or two lookups.
//!
//! Symbols that a level cannot tell apart form a *class*. A *stage* replaces some consecutive levels: the classes of
//! their cells are the digits of one index, and its table says where that path through the levels ends.

use rustc_hash::FxHashMap;

use crate::ir::diagram::{Diagram, Level};

/// The most bytes in the table of a stage that has several levels. A few such tables fit a second-level cache.
const MAX_FUSED_BYTES: usize = 1 << 17;

/// The index of a stage must fit a 16-bit lane.
const MAX_INDICES: usize = 1 << 16;

/// Bytes in an entry that leads to another stage. The last stage has symbols, of one byte each.
pub const LINK_BYTES: usize = size_of::<u32>();

/// One digit of a stage's index.
#[derive(Clone, Debug)]
pub struct Digit {
    /// The cell's number in the window.
    pub cell: usize,
    /// The class of each symbol. They are numbered in order, so symbol 0 is in class 0.
    pub classes: Vec<u8>,
    /// How many classes there are.
    pub radix: usize,
}

/// Consecutive levels, as one table.
#[derive(Clone, Debug)]
pub struct Stage {
    /// The digits of the index, most significant first.
    pub digits: Vec<Digit>,
    /// For each node that the stage starts from, an entry for each index.
    ///
    /// In the last stage an entry is a symbol. Otherwise it is where a node's entries start in the next stage.
    pub entries: Vec<u32>,
}

/// How the tables of the stages are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StageAccess {
    /// From memory, a cell at a time.
    Loads,
    /// By byte shuffles, each of which covers 16 entries for 16 cells. A table has at most 256 entries.
    Shuffles,
}

impl StageAccess {
    /// About how many instructions a stage takes for 16 cells, unless its table is too large.
    fn cost(self, entries: usize, bytes: usize, levels: usize) -> Option<usize> {
        match self {
            Self::Loads => (bytes <= MAX_FUSED_BYTES || levels == 1).then_some(80),
            Self::Shuffles if entries <= 16 => Some(2),
            Self::Shuffles => (entries <= 256).then(|| 4 * entries.div_ceil(16)),
        }
    }
}

/// The quickest stages that compute `diagram`, which has at most 256 symbols, and which of `lookups` they are for.
///
/// [`StageAccess::Loads`] serves any diagram, and must be among them.
pub fn fuse(diagram: &Diagram, lookups: &[StageAccess]) -> (Vec<Stage>, StageAccess) {
    let (levels, symbols) = (diagram.levels(), diagram.symbols() as usize);
    if levels.is_empty() {
        return (vec![Stage { digits: Vec::new(), entries: vec![diagram.look_up(&[])] }], StageAccess::Loads);
    }
    let digits = Vec::from_iter(levels.iter().map(|level| digit(level, symbols)));
    let indices = |start: usize, end: usize| {
        digits[start..end].iter().fold(1_usize, |count, digit| count.saturating_mul(digit.radix))
    };
    let nodes = |depth: usize| levels[depth].edges.len() / symbols;

    let best_cuts = |&lookup: &StageAccess| {
        // For each number of levels from the top: the least cost, then the fewest bytes, and where each stage ends.
        let mut best = vec![(0, 0, vec![0])];
        for end in 1..=levels.len() {
            let with_last_stage_from = |start: usize| {
                let entries = nodes(start) * Some(indices(start, end)).filter(|&count| count <= MAX_INDICES)?;
                let (cost, total, ends) = &best[start];
                let bytes = entries * if end == levels.len() { 1 } else { LINK_BYTES };
                let cost = cost + lookup.cost(entries, bytes, end - start)?;
                Some((cost, total + bytes, [ends, &[end][..]].concat()))
            };
            best.push((0..end).filter_map(with_last_stage_from).min()?);
        }
        best.pop().map(|(cost, _, ends)| (cost, ends, lookup))
    };
    let (_, ends, lookup) =
        lookups.iter().filter_map(best_cuts).min_by_key(|&(cost, ..)| cost).expect("loads always serve");

    let stage = |number: usize| {
        let (start, end) = (ends[number], ends[number + 1]);
        let mut entries = Vec::from_iter(0..nodes(start) as u32);
        for (level, digit) in levels[start..end].iter().zip(&digits[start..end]) {
            entries = follow(&entries, level, digit);
        }
        if let Some(&next_end) = ends.get(number + 2) {
            let stride = indices(end, next_end) as u32;
            entries.iter_mut().for_each(|node| *node *= stride);
        }
        Stage { digits: digits[start..end].to_vec(), entries }
    };
    ((0..ends.len() - 1).map(stage).collect(), lookup)
}

/// Puts two symbols in one class if every node of `level` has the same edge for both.
fn digit(level: &Level, symbols: usize) -> Digit {
    let mut known = FxHashMap::default();
    let class = |symbol| {
        let count = known.len();
        *known.entry(Vec::from_iter(level.edges[symbol..].iter().step_by(symbols).copied())).or_insert(count) as u8
    };
    let classes = (0..symbols).map(class).collect();
    Digit { cell: level.cell, classes, radix: known.len() }
}

/// For each of `nodes` and then each class, where its edge in `level` leads.
fn follow(nodes: &[u32], level: &Level, digit: &Digit) -> Vec<u32> {
    let member = |class| digit.classes.iter().position(|&own| usize::from(own) == class).expect("a class has a member");
    let members = Vec::from_iter((0..digit.radix).map(member));
    let mut targets = Vec::with_capacity(nodes.len() * digit.radix);
    for &node in nodes {
        let edges = &level.edges[node as usize * digit.classes.len()..];
        targets.extend(members.iter().map(|&symbol| edges[symbol]));
    }
    targets
}
