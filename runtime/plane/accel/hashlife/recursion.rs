//! The result of a quadtree's node.
//!
//! Nothing travels faster than a cell a step, so a node fixes its middle half for a quarter of its side in steps.
//! Nine overlapping parts of half its side go half that far, and four parts made from their results go the rest:
//!
//! ```text
//! ┌─┬─┬─┬─┐
//! ├─┼─┼─┼─┤      ┌─┬─┬─┐
//! ├─┼─┼─┼─┤  9   ├─┼─┼─┤  4   ┌─┬─┐
//! ├─┼─┼─┼─┤ ───> ├─┼─┼─┤ ───> ├─┼─┤
//! └─┴─┴─┴─┘      └─┴─┴─┘      └─┴─┘
//! ```
//!
//! For a shorter leap the nine are only cut down to their middles, and the four go all the way.

use std::array::from_fn;

use super::base::Base;
use super::rules::Spot;
use crate::runtime::hashlife::{Abort, Id, Limits, Memo, MemoKey, NodePlace, Tree};
use crate::runtime::plane::tree::CellTree;
use crate::runtime::plane::zones::Zones;
use crate::runtime::strategy::weights::plane::LEAF_MIDDLE;

/// The level of a node whose result is about as large as a tile of the bit-sliced tier.
const TILE_LEVEL: u32 = 8;

/// One attempt at a leap.
pub struct Recursion<'a, 'h> {
    /// The state.
    pub tree: &'a mut Tree<4>,
    /// Where results hold.
    pub zones: &'a Zones,
    /// What steps the tree's leaves.
    pub base: &'a mut dyn Base,
    /// The level of those leaves.
    pub leaf_level: u32,
    /// When to give up.
    pub limits: &'a mut Limits<'h>,
    /// The work of a step of one bit-sliced tile, or 0 if stepping would not be bit-sliced.
    pub tile_work: f32,
}

/// The two by two parts from `(column, row)` of a grid.
fn four<const N: usize>(grid: &[[Id; N]; N], column: usize, row: usize) -> [Id; 4] {
    [grid[row][column], grid[row][column + 1], grid[row + 1][column], grid[row + 1][column + 1]]
}

impl Recursion<'_, '_> {
    /// What the middle half of a node becomes in `1 << power` steps, which is at most a quarter of its side.
    #[inline(always)]
    pub fn result(&mut self, key: &MemoKey, level: u32) -> Result<Memo, Abort> {
        if key.node == Id::BLANK {
            return Ok(Memo::BLANK);
        }
        match self.tree.store.recall(key, key.power == level - 2) {
            Some(known) => Ok(known),
            None => self.work_out(key, level),
        }
    }

    #[inline(never)]
    fn work_out(&mut self, key: &MemoKey, level: u32) -> Result<Memo, Abort> {
        let memo = if level == self.leaf_level + 1 {
            // Rules that alternate have one zone, and so its number is free to hold the phase.
            let steps = if let NodePlace::Within(phase) = key.place { phase.into() } else { 0 };
            let at = Spot { top: self.zones.top(key.place), steps };
            self.base.result(&mut self.tree.store, key.node, (at, 1 << key.power), self.limits)?
        } else {
            self.combine(key, level)?
        };
        let store = &mut self.tree.store;
        store.remember(key, key.power == level - 2, memo);
        self.limits.check(store.memory()).map(|()| memo)
    }

    fn combine(&mut self, key: &MemoKey, level: u32) -> Result<Memo, Abort> {
        let store = &self.tree.store;
        let children = store.children(key.node);
        let quadrants = children.map(|child| store.children(child));
        let sixteen: [[Id; 4]; 4] = from_fn(|y| from_fn(|x| quadrants[y / 2 * 2 + x / 2][y % 2 * 2 + x % 2]));
        let is_farthest = key.power == level - 2;
        let power = key.power - u32::from(is_farthest);

        let mut nine;
        if is_farthest {
            let [north, west, middle, east, south] = self.tree.store.join_all([
                four(&sixteen, 1, 0),
                four(&sixteen, 0, 1),
                four(&sixteen, 1, 1),
                four(&sixteen, 2, 1),
                four(&sixteen, 1, 2),
            ]);
            nine = [[children[0], north, children[1]], [west, middle, east], [children[2], south, children[3]]];
            for (y, parts) in nine.iter_mut().enumerate() {
                let place = self.zones.part(key.place, level - 1, 2 * y);
                for part in parts {
                    let memo = self.result(&MemoKey { node: *part, place, power }, level - 1)?;
                    if memo.is_guarded() {
                        return Ok(Memo::GUARDED);
                    }
                    *part = memo.node();
                }
            }
        } else {
            nine = from_fn(|y| from_fn(|x| self.middle(four(&sixteen, x, y), level - 2)));
        }

        let mut parts = self.tree.store.join_all::<4>(from_fn(|index| four(&nine, index % 2, index / 2)));
        let (mut has_changed, mut work) = (false, 0.0);
        for (index, part) in parts.iter_mut().enumerate() {
            let place = self.zones.part(key.place, level - 1, 1 + index / 2 * 2);
            let memo = self.result(&MemoKey { node: *part, place, power }, level - 1)?;
            if memo.is_guarded() {
                return Ok(Memo::GUARDED);
            }
            (*part, has_changed, work) = (memo.node(), has_changed | memo.has_changed(), work + memo.work);
        }
        let mut work = if is_farthest { 2.0 * work } else { work };
        // One busy leaf keeps a whole tile awake.
        if level == TILE_LEVEL && work > 0.0 && self.tile_work > 0.0 {
            work = self.tile_work * (1 << key.power) as f32;
        }
        Ok(Memo::new(self.tree.store.join(parts), has_changed, false, work))
    }

    /// The part of `level` in the middle of four such parts.
    fn middle(&mut self, parts: [Id; 4], level: u32) -> Id {
        let store = &mut self.tree.store;
        if level == self.leaf_level {
            self.limits.spend(LEAF_MIDDLE);
            return self.base.middle(store, parts);
        }
        let inner = from_fn(|index| store.children(parts[index])[3 - index]);
        store.join(inner)
    }

    /// A node of twice the side, with `node` in its middle.
    pub fn padded(&mut self, node: Id) -> Id {
        let store = &mut self.tree.store;
        let children = store.children(node);
        let quadrant = |index: usize| from_fn(|corner| if corner == 3 - index { children[index] } else { Id::BLANK });
        let quadrants = from_fn(|index| store.join(quadrant(index)));
        store.join(quadrants)
    }

    /// Cuts the background away from around the root.
    pub fn trim(&mut self) {
        while let Tree { ref store, root, level: level @ (SMALLEST_TO_TRIM..) } = *self.tree {
            let children = store.children(root);
            let is_cut = |index: usize, corner: usize| corner != 3 - index;
            if (0..16).any(|at| is_cut(at / 4, at % 4) && store.children(children[at / 4])[at % 4] != Id::BLANK) {
                return;
            }
            (self.tree.root, self.tree.level) = (self.middle(children, level - 1), level - 1);
        }
    }
}

const SMALLEST_TO_TRIM: u32 = *CellTree::LEVELS.start() + 1;
