//! HashLife on a row: the result of a node of its tree.
//!
//! A window looks only left, so a node fixes its right half until changes have had time to cross the left half. With
//! quarters `a b c d`, three parts go half that far, and two made from their results go the rest:
//!
//! ```text
//! ab → b'    bc → c'    cd → d'        b'c' → c''    c'd' → d''
//! ```
//!
//! For a shorter leap `bc` and `cd` go all the way.
//!
//! A result depends on more than a node's cells, so the memo key has a *place* too. It is usually the background,
//! which the stored cells leave out. For a node that holds the end of a clipped row, it is how many cells exist.

use std::cell::RefCell;
use std::rc::Rc;

use super::epochs::EpochRunner;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::hash::QuickMap;
use crate::runtime::base::host::Work;
use crate::runtime::hashlife::{
    Abort, Id, LEAF_LEVEL, LEAF_SIDE, Leap, Leaper, Limits, Memo, MemoKey, NodePlace, Store, Tree,
};
use crate::runtime::line::frame::exchange_background;
use crate::runtime::line::plain::CellKernel;
use crate::runtime::line::tree::TreeRow;

/// A row's tree with the kernel that steps it.
pub struct LeapingRow {
    /// The cells.
    pub row: TreeRow,
    /// How many cells an array would store.
    pub width: f64,
    kernel: CellKernel,
    /// Keeps the kernel alive, and knows what stepping would cost.
    runner: Rc<RefCell<EpochRunner>>,
    /// The level of the smallest node that is as wide as a window's reach.
    reach_level: u32,
    /// The level of the nodes that the kernel steps.
    base_level: u32,
    /// Whether the row may hold the halting symbol, so that the next tick has to be taken alone.
    may_hold_halt: bool,
    /// What a background becomes in 2^power ticks, for each pair that has been asked about.
    backgrounds: QuickMap<(u32, u32), u32>,
    /// Working space for the kernel.
    cells: Vec<u8>,
}

/// The place of a node of `level` in which a clipped row ends `end` cells from the left.
fn clipped_at(level: u32, end: i128) -> NodePlace {
    if end >= 1 << level { NodePlace::Within(0) } else { NodePlace::Across(end) }
}

fn width_of(row: &TreeRow) -> f64 {
    let span = row.span();
    (span.end - span.start) as f64
}

impl LeapingRow {
    /// Starts from a row whose store holds nothing else.
    pub fn new(row: TreeRow, runner: Rc<RefCell<EpochRunner>>) -> Result<Self, Fault> {
        let kernel = runner.borrow_mut().tiers.general_kernel()?;
        let reach_level = kernel.shape.reach.next_power_of_two().ilog2();
        let base_level = reach_level.max(LEAF_LEVEL) + 1;
        let may_hold_halt = kernel.shape.has_halt(row.tree.store.all_leaf_bytes());
        let (backgrounds, cells) = Default::default();
        Ok(Self {
            width: width_of(&row),
            row,
            kernel,
            runner,
            reach_level,
            base_level,
            may_hold_halt,
            backgrounds,
            cells,
        })
    }

    /// What `background` becomes in 2^`power` ticks.
    fn background_after(&mut self, background: u32, power: u32) -> u32 {
        if self.kernel.shape.keeps(background) {
            return background;
        } else if let Some(&known) = self.backgrounds.get(&(background, power)) {
            return known;
        }
        let later = if power == 0 {
            let mut window = vec![background as u8; self.kernel.shape.reach + 1];
            self.kernel.rewrite(&mut window);
            window[self.kernel.shape.reach].into()
        } else {
            let halfway = self.background_after(background, power - 1);
            self.background_after(halfway, power - 1)
        };
        self.backgrounds.insert((background, power), later);
        later
    }

    /// The place that the cells of `place` are in 2^`power` ticks later.
    fn place_after(&mut self, place: NodePlace, power: u32) -> NodePlace {
        match place {
            NodePlace::Within(background) => NodePlace::Within(self.background_after(background, power)),
            NodePlace::Across(end) => NodePlace::Across(end + ((self.kernel.shape.growth() as i128) << power)),
        }
    }

    /// The power of the longest leap that a node of `level` can make.
    fn farthest(&self, level: u32) -> u32 {
        level - 1 - self.reach_level
    }

    /// What the right half of a node becomes.
    ///
    /// It is guarded if a tick on the way leaves the halting symbol. Its cells are then known only for one tick.
    fn result(&mut self, key: &MemoKey, level: u32, limits: &mut Limits<'_>) -> Result<Memo, Abort> {
        if key.node == Id::BLANK {
            return Ok(Memo::BLANK);
        }
        let is_farthest = key.power == self.farthest(level);
        if let Some(known) = self.row.tree.store.recall(key, is_farthest) {
            return Ok(known);
        }
        let memo = if level == self.base_level { self.step(key, limits) } else { self.combine(key, level, limits)? };
        self.row.tree.store.remember(key, is_farthest, memo);
        limits.check(self.memory()).map(|()| memo)
    }

    fn combine(&mut self, key: &MemoKey, level: u32, limits: &mut Limits<'_>) -> Result<Memo, Abort> {
        let is_farthest = key.power == self.farthest(level);
        let power = key.power - u32::from(is_farthest);
        let key_of = |node, quarters: usize, whole: NodePlace| match whole {
            NodePlace::Within(_) => MemoKey { node, place: whole, power },
            NodePlace::Across(end) => {
                MemoKey { node, place: clipped_at(level - 1, end - ((quarters as i128) << (level - 2))), power }
            }
        };
        let store = &mut self.row.tree.store;
        let [left, right] = store.children(key.node);
        let mut parts = [left, store.join([store.children(left)[1], store.children(right)[0]]), right];
        let mut place = key.place;
        if is_farthest {
            for (quarters, part) in parts.iter_mut().enumerate() {
                let memo = self.result(&key_of(*part, quarters, place), level - 1, limits)?;
                if memo.is_guarded() {
                    return Ok(Memo::GUARDED);
                }
                *part = memo.node();
            }
            let ([b, c, d], store) = (parts, &mut self.row.tree.store);
            parts = [Id::BLANK, store.join([b, c]), store.join([c, d])];
            place = self.place_after(place, power);
        }
        let c = self.result(&key_of(parts[1], 1, place), level - 1, limits)?;
        if c.is_guarded() && key.power > 0 {
            return Ok(Memo::GUARDED);
        }
        let d = self.result(&key_of(parts[2], 2, place), level - 1, limits)?;
        if d.is_guarded() && key.power > 0 {
            return Ok(Memo::GUARDED);
        }
        let node = self.row.tree.store.join([c.node(), d.node()]);
        Ok(Memo::new(node, true, c.is_guarded() || d.is_guarded(), 0.0))
    }

    /// Finds a result with the kernel. Each tick rewrites only the cells that the right half will depend on.
    fn step(&mut self, key: &MemoKey, limits: &mut Limits<'_>) -> Memo {
        let (shape, width, ticks) = (self.kernel.shape, 1 << self.base_level, 1 << key.power);
        let (background, mut end) = match key.place {
            NodePlace::Within(background) => (background, width),
            NodePlace::Across(end) => (0, end.max(0) as usize),
        };
        let last_background = self.background_after(background, key.power);
        let (size, cells, store) = (shape.cell_bytes(), &mut self.cells, &mut self.row.tree.store);
        cells.clear();
        cells.resize(width * size, 0);
        store.visit((key.node, self.base_level, [0, 0]), &mut |_, _, _| true, &mut |[position, _], leaf| {
            cells[position as usize * size..][..leaf.len()].copy_from_slice(leaf);
        });
        exchange_background(cells, background);
        let mut is_guarded = false;
        for later in (0..ticks).rev() {
            let (first, last) = (width / 2 - shape.reach * later, (end + shape.grow_before).min(width));
            if first < last {
                is_guarded |= self.kernel.rewrite(&mut cells[(first - shape.reach) * size..last * size]);
            }
            end += shape.growth();
        }
        limits.spend((ticks * width) as Work * 1000 / self.runner.borrow().tiers.baseline.speed);
        exchange_background(cells, last_background);
        let node = node_of(store, &cells[width / 2 * size..], LEAF_SIDE * size);
        Memo::new(node, true, is_guarded, 0.0)
    }
}

/// The node that holds `cells`, which are a power of two of leaves.
fn node_of(store: &mut Store<2>, cells: &[u8], leaf_bytes: usize) -> Id {
    if cells.len() == leaf_bytes {
        return store.leaf(cells);
    }
    let (left, right) = cells.split_at(cells.len() / 2);
    let children = [left, right].map(|half| node_of(store, half, leaf_bytes));
    store.join(children)
}

impl Leaper for LeapingRow {
    fn base_power(&self) -> u32 {
        self.farthest(self.base_level)
    }

    fn leap(&mut self, power: u32, limits: &mut Limits<'_>) -> Result<Leap, Abort> {
        if self.may_hold_halt && power > 0 {
            return Ok(Leap::TooFar);
        }
        let (shape, ticks, span) = (self.kernel.shape, 1u128 << power, self.row.span());
        let before = self.row.frame;
        let after = before.after(shape, ticks, self.background_after(before.background, power));
        let Tree { ref mut store, root, level: root_level } = self.row.tree;
        let fitting = after.length.min(span.end + ticks * shape.reach as u128).next_power_of_two().ilog2();
        let level = root_level.max(fitting).max(power + self.reach_level).max(self.base_level - 1);
        let root = (root_level..level).fold(root, |node, _| store.join([node, Id::BLANK]));
        let node = store.join([Id::BLANK, root]);
        let place = match shape.is_clipped() {
            true => clipped_at(level + 1, (1 << level) + before.length as i128),
            false => NodePlace::Within(before.background),
        };
        let memo = self.result(&MemoKey { node, place, power }, level + 1, limits)?;
        if memo.is_guarded() && power > 0 {
            return Ok(Leap::TooFar);
        }
        (self.row.tree.root, self.row.tree.level, self.row.frame) = (memo.node(), level, after);
        self.may_hold_halt = (self.may_hold_halt || memo.is_guarded())
            && shape.halt.is_some_and(|halt| self.row.census(shape.symbols)[halt as usize] > 0);
        let (mut runner, width_before) =
            (self.runner.borrow_mut(), std::mem::replace(&mut self.width, width_of(&self.row)));
        runner.widening = (self.width - width_before).max(0.0) / ticks as f64;
        let saved = ticks as f64 * runner.least_work_per_tick(width_before.midpoint(self.width));
        Ok(if self.may_hold_halt { Leap::Halted(1) } else { Leap::Done(saved) })
    }

    fn collect(&mut self) {
        self.row.tree.collect();
    }

    fn memory(&self) -> usize {
        self.row.tree.store.memory()
    }

    fn expanded_bytes(&self) -> u128 {
        // An epoch needs the row, its result and a working copy.
        3 * self.row.expanded_bytes()
    }
}
