//! Golly's macrocell format: a quadtree with a line for each distinct node, children first.
//!
//! It becomes a HashLife tree node by node, so a vast pattern is never expanded. The middle of Golly's root is one
//! row below the origin, so each square of the tree is made from a node and the last row of the node above it.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::canvas::{Canvas, MOST_BYTES, PatternFile};
use crate::lang::life::pattern::Pattern;
use crate::runtime::hashlife::{Id, LEAF_LEVEL, LEAF_SIDE, Store, Tree};
use crate::runtime::plane::leaf::LeafBuilder;
use crate::runtime::plane::{CellTree, Contents};
use crate::source::Diagnostic;

/// The level of the largest root. A node of level `n` has `1 << n` cells on a side.
const MOST_LEVEL: u32 = 63;

/// The level of a two-state leaf.
const BITMAP_LEVEL: u32 = 3;

/// A node's number. They count from 1, and 0 is an empty square of any size.
type Number = u32;

#[derive(Clone, Copy)]
enum Node {
    /// 8 by 8 cells of two states: a byte for each row, whose bit 0 is the leftmost.
    Bitmap([u8; 8]),
    /// 2 by 2 cells.
    States([u8; 4]),
    /// A level, and the north-west, north-east, south-west and south-east quarters.
    Branch(u32, [Number; 4]),
}

impl Node {
    fn level(self) -> u32 {
        match self {
            Self::Bitmap(_) => BITMAP_LEVEL,
            Self::States(_) => 1,
            Self::Branch(level, _) => level,
        }
    }
}

/// file = "[M2]" program (comment | node)*
pub fn read(source: PatternFile<'_>) -> Result<Pattern, Diagnostic> {
    let lines = source.lines().filter(|line| !line.is_empty());
    let last_tagged = |tag| lines.clone().filter_map(|line| line.strip_prefix(tag)).last().map(str::trim);
    let mut canvas = Canvas::new(source, last_tagged("#R"))?;
    canvas.generation = last_tagged("#G").map_or(Ok(0), |digits| source.generation(digits))?;

    let (mut nodes, mut last_line) = (vec![Node::Branch(0, [0; 4])], "");
    for (index, line) in lines.enumerate() {
        if line.starts_with("#FRAME") {
            return Err(source.error(line, "Golly's timelines are not supported; save one frame as a pattern"));
        } else if index == 0 && line.contains(['#', '$']) {
            return Err(source.error(line, "this line holds more than the header; its line breaks seem to be lost"));
        } else if index > 0 && !line.starts_with('#') {
            let is_bitmap = line.starts_with(['.', '*', '$']);
            nodes.push(if is_bitmap {
                read_bitmap(source, line)
            } else {
                read_numbers(source, line, &nodes, &canvas)
            }?);
            last_line = line;
        }
    }
    let [_, others @ .., root] = &nodes[..] else {
        canvas
            .warnings
            .push(Diagnostic::warning(0..0, "this file has no nodes, so the pattern is empty or was cut short"));
        return Ok(canvas.finish());
    };
    if others.iter().any(|node| node.level() >= root.level()) {
        return Err(source.error(last_line, "the last node is not the largest, so the file seems to be cut short"));
    }
    if root.level() <= LEAF_LEVEL {
        let (mut square, half) = (NodeCells::default(), 1 << (root.level() - 1));
        square.draw(&nodes, nodes.len() as Number - 1, [0, 0], 0);
        for (x, y) in (0..LEAF_SIDE).flat_map(|y| (0..LEAF_SIDE).map(move |x| (x, y))) {
            let state = square.0.iter().rev().fold(0, |state, plane| state << 1 | (plane[y] >> x & 1) as u8);
            if state != 0 {
                canvas.paint([x as i64 - half, y as i64 - half + 1], 1, state, last_line)?;
            }
        }
        return Ok(canvas.finish());
    }
    let tree = build_tree(nodes).ok_or_else(|| canvas.too_large(last_line))?;
    let cells = Contents::Tree(Cow::Owned(CellTree { tree }));
    if canvas.grid.is_bounded() && !cells.is_within(canvas.grid.bounds()) {
        return Err(source.error(last_line, "the pattern has cells outside its grid"));
    }
    Ok(canvas.finish_with(cells))
}

/// bitmap = (("." | "*")* "$")*
fn read_bitmap(source: PatternFile<'_>, line: &str) -> Result<Node, Diagnostic> {
    let (mut rows, mut x, mut y) = ([0; 8], 0, 0);
    for (at, byte) in line.bytes().enumerate() {
        match byte {
            b'*' if x >= 8 || y >= 8 => return Err(source.error(&line[at..=at], "a leaf has only 8 by 8 cells")),
            b'*' => (rows[y], x) = (rows[y] | 1 << x, x + 1),
            b'.' => x += 1,
            b'$' => (x, y) = (0, y + 1),
            _ => return Err(source.unexpected(&line[at..], "., * or $")),
        }
    }
    Ok(Node::Bitmap(rows))
}

/// numbers = "1" state state state state | level node node node node
fn read_numbers(source: PatternFile<'_>, line: &str, nodes: &[Node], canvas: &Canvas<'_>) -> Result<Node, Diagnostic> {
    let expected = || source.error(line, "expected a leaf of ., * and $, or a level and four numbers");
    let mut words = line.split_whitespace();
    let mut next = || words.next().and_then(|word| Some((word.parse::<u32>().ok()?, word))).ok_or_else(expected);
    let ((level, level_word), quarters) = (next()?, [next()?, next()?, next()?, next()?]);
    if words.next().is_some() {
        return Err(expected());
    } else if !(1..=MOST_LEVEL).contains(&level) {
        return Err(source.error(level_word, format!("expected a level from 1 to {MOST_LEVEL}")));
    }
    for (number, word) in quarters.into_iter().filter(|&(number, _)| number != 0) {
        match nodes.get(number as usize).map(|node| node.level()) {
            _ if level == 1 => _ = canvas.check_state(number, word)?,
            None => return Err(source.error(word, format!("node {number} is not defined before this line"))),
            Some(found) if found != level - 1 => {
                return Err(source.error(word, format!("node {number} has level {found}, not {}", level - 1)));
            }
            Some(_) => {}
        }
    }
    let numbers = quarters.map(|(number, _)| number);
    Ok(if level == 1 { Node::States(numbers.map(|state| state as u8)) } else { Node::Branch(level, numbers) })
}

/// The cells of a node of at most [`LEAF_LEVEL`], as a bit plane for each bit of a state.
#[derive(Default)]
struct NodeCells([[u32; LEAF_SIDE]; 8]);

impl NodeCells {
    /// Draws a node with its top left cell at `[x, y]`. It may leave out what lies above `first_row`.
    fn draw(&mut self, nodes: &[Node], number: Number, [x, y]: [usize; 2], first_row: usize) {
        let node = nodes[number as usize];
        if number == 0 || y + (1 << node.level()) <= first_row {
            return;
        }
        match node {
            Node::Bitmap(rows) => {
                self.0[0][y..].iter_mut().zip(rows).for_each(|(word, row)| *word |= u32::from(row) << x)
            }
            Node::States(states) => {
                for (index, state) in states.into_iter().enumerate() {
                    for (bit, plane) in self.0.iter_mut().enumerate() {
                        plane[y + index / 2] |= u32::from(state >> bit & 1) << (x + index % 2);
                    }
                }
            }
            Node::Branch(level, quarters) => {
                for (index, quarter) in quarters.into_iter().enumerate() {
                    let corner = [x + ((index % 2) << (level - 1)), y + ((index / 2) << (level - 1))];
                    self.draw(nodes, quarter, corner, first_row);
                }
            }
        }
    }
}

/// The tree of the last node, which is above [`LEAF_LEVEL`]. `None` if it takes too much memory.
fn build_tree(mut nodes: Vec<Node>) -> Option<Tree<4>> {
    // An empty border round the root makes room for its last row to move down.
    let Some(&Node::Branch(level, quarters)) = nodes.last() else { return None };
    let first = nodes.len() as Number;
    for (index, quarter) in quarters.into_iter().enumerate() {
        nodes.push(Node::Branch(level, std::array::from_fn(|place| if place == 3 - index { quarter } else { 0 })));
    }
    nodes.push(Node::Branch(level + 1, [0, 1, 2, 3].map(|index| first + index)));
    let mut builder =
        Builder { nodes: &nodes, store: Store::default(), leaf: LeafBuilder::default(), known: FxHashMap::default() };
    let root = builder.moved_down(level + 1, 0, first + 4)?;
    Some(Tree { store: builder.store, root, level: level + 1 })
}

struct Builder<'a> {
    nodes: &'a [Node],
    store: Store<4>,
    leaf: LeafBuilder,
    /// What [`Builder::moved_down`] has given for each pair of nodes.
    known: FxHashMap<[Number; 2], Id>,
}

impl Builder<'_> {
    /// The square of `level` that has the last row of `above`, and then all but the last row of `node`.
    fn moved_down(&mut self, level: u32, above: Number, node: Number) -> Option<Id> {
        if [above, node] == [0, 0] {
            return Some(Id::BLANK);
        } else if let Some(&known) = self.known.get(&[above, node]) {
            return Some(known);
        } else if self.store.memory() + 2 * self.known.capacity() * size_of::<([Number; 2], Id)>() > MOST_BYTES {
            return None;
        }
        let id = if level == LEAF_LEVEL {
            let (mut upper, mut lower) = (NodeCells::default(), NodeCells::default());
            upper.draw(self.nodes, above, [0, 0], LEAF_SIDE - 1);
            lower.draw(self.nodes, node, [0, 0], 0);
            for (bit, (upper, lower)) in upper.0.iter().zip(&lower.0).enumerate() {
                self.leaf.add(bit, |y| if y == 0 { upper[LEAF_SIDE - 1] } else { lower[y - 1] });
            }
            self.leaf.finish(&mut self.store)
        } else {
            let ([_, _, above_west, above_east], [nw, ne, sw, se]) = (self.quarters(above), self.quarters(node));
            let mut part = |above, node| self.moved_down(level - 1, above, node);
            let children = [part(above_west, nw)?, part(above_east, ne)?, part(nw, sw)?, part(ne, se)?];
            self.store.join(children)
        };
        self.known.insert([above, node], id);
        Some(id)
    }

    fn quarters(&self, number: Number) -> [Number; 4] {
        if let Node::Branch(_, quarters) = self.nodes[number as usize] { quarters } else { [0; 4] }
    }
}
