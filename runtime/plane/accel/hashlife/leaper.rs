//! A plane as a quadtree that leaps, and the choice of its leaves.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::base::Base;
use super::large::LargeLeaves;
use super::recursion::Recursion;
use super::rules::LeafRules;
use super::small::{self, SmallLeaves};
use crate::runtime::base::host::Work;
use crate::runtime::base::setup::{Tuning, When};
use crate::runtime::hashlife::{Abort, LEAF_LEVEL, Leap, Leaper, Limits, MemoKey, NodePlace, Tree};
use crate::runtime::plane::accel::sliced::HALO;
use crate::runtime::plane::stepper::Settings;
use crate::runtime::plane::threads::Threads;
use crate::runtime::plane::tree::{CellTree, reach};
use crate::runtime::plane::zones::Zones;
use crate::runtime::strategy::weights::plane::sliced_tile;

/// The least work that a step takes without leaping.
const LEAST_STEP: f64 = 10.0;

/// A quadtree with the rules that step it.
pub struct PlaneLeaper {
    state: AnyLeaves,
    rules: Rc<RefCell<dyn LeafRules>>,
    settings: Settings,
    tuning: Tuning,
    /// `None` until the first leap, since the rules may not have been started yet.
    recursion: Option<(Zones, Box<dyn Base>)>,
    /// Only asked how many threads stepping would use.
    threads: Threads,
}

/// The cells, in either size of leaf.
enum AnyLeaves {
    Large(CellTree),
    /// The second has the same cells, once they have been asked for.
    Small(Tree<4>, OnceCell<CellTree>),
}

impl AnyLeaves {
    fn tree_mut(&mut self) -> &mut Tree<4> {
        match self {
            Self::Large(cells) => &mut cells.tree,
            Self::Small(tree, merged) => {
                merged.take();
                tree
            }
        }
    }
}

impl PlaneLeaper {
    /// A leaper that has no results yet.
    pub fn new(cells: CellTree, rules: Rc<RefCell<dyn LeafRules>>, settings: Settings, tuning: Tuning) -> Self {
        Self { state: AnyLeaves::Large(cells), rules, settings, tuning, recursion: None, threads: Threads::new(tuning) }
    }

    /// The present state.
    pub fn cells(&self) -> &CellTree {
        match &self.state {
            AnyLeaves::Large(cells) => cells,
            AnyLeaves::Small(tree, merged) => merged.get_or_init(|| small::merge(tree)),
        }
    }

    /// Chooses the size of leaves, and gives the state that size.
    fn choose_base(&mut self, limits: &mut Limits<'_>) -> Result<Box<dyn Base>, Abort> {
        let rules = self.rules.borrow();
        let may_have_circuit = self.tuning.specialise != When::Off && !rules.palettes().is_empty();
        if rules.has_guards() || (may_have_circuit && rules.palette_circuits(0, self.tuning.vector_width())?.is_some())
        {
            return Ok(Box::new(LargeLeaves::new(self.rules.clone(), self.settings.cell_bytes, self.tuning)));
        }
        let tree = small::split(self.cells(), limits.most_bytes).ok_or(Abort::Full)?;
        limits.host.choose("small leaves", "the table has no circuit, so results are remembered down to 8 by 8 cells");
        self.state = AnyLeaves::Small(tree, OnceCell::new());
        Ok(Box::new(SmallLeaves::new(self.rules.clone())))
    }
}

impl Leaper for PlaneLeaper {
    fn base_power(&self) -> u32 {
        LEAF_LEVEL - 1
    }

    fn leap(&mut self, power: u32, limits: &mut Limits<'_>) -> Result<Leap, Abort> {
        if self.recursion.is_none() {
            if self.rules.borrow().check().is_err() {
                return Ok(Leap::Guarded);
            }
            let base = self.choose_base(limits)?;
            self.recursion = Some((self.rules.borrow().zones(), base));
        }
        let (zones, base) = self.recursion.as_mut().expect("it has just been made");
        let is_odd = self.rules.borrow().alternates() && limits.host.steps % 2 == 1;
        let tile_work = base.sliced_planes().map_or(0, |planes| sliced_tile(planes, self.tuning.vector_width())) as f32;
        let (tree, leaf_level) = (self.state.tree_mut(), base.level());
        let mut recursion = Recursion { tree, zones, base: &mut **base, leaf_level, limits, tile_work };

        // The cells start in the middle quarter, and cannot get out of the middle half.
        let Tree { root, level: tight, .. } = *recursion.tree;
        let level = (tight + 2).max(power + 3);
        let node = (tight..level).fold(root, |node, _| recursion.padded(node));
        let place = if is_odd { NodePlace::Within(1) } else { zones.place(level, -reach(level)) };
        let memo = recursion.result(&MemoKey { node, place, power }, level)?;
        if memo.is_guarded() || (self.settings.halts_if_still && !memo.has_changed()) {
            return Ok(match power {
                0 if memo.is_guarded() => Leap::Guarded,
                0 => Leap::Halted(0),
                _ => Leap::TooFar,
            });
        }
        (recursion.tree.root, recursion.tree.level) = (memo.node(), level - 1);
        recursion.trim();
        let (work, steps) = (f64::from(memo.work), (1u64 << power) as f64);
        let steps_in_job = if tile_work > 0.0 { HALO as f64 } else { 1.0 };
        let threads = self.threads.useful((work / steps * steps_in_job) as Work);
        Ok(Leap::Done(work / threads as f64 + steps * LEAST_STEP))
    }

    fn collect(&mut self) {
        self.state.tree_mut().collect();
    }

    fn memory(&self) -> usize {
        let (AnyLeaves::Large(CellTree { tree }) | AnyLeaves::Small(tree, _)) = &self.state;
        tree.store.memory()
    }

    fn expanded_bytes(&self) -> u128 {
        self.cells().expanded_bytes()
    }
}
