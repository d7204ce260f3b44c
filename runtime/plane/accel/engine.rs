//! The plane with all its tiers.

use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::hashlife::{LeafRules, PlaneLeaper};
use super::texture::Texture;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::machine::{Advance, Status};
use crate::runtime::base::setup::{Setup, Tuning, When};
use crate::runtime::hashlife::{Form, Forms, HashLife, LEAF_SIDE, Stepping, TOO_LARGE, too_large_to_expand};
use crate::runtime::plane::bounds::Area;
use crate::runtime::plane::cells::Cells;
use crate::runtime::plane::contents::Contents;
use crate::runtime::plane::stepper::{Attempt, Optimiser, PlaneStepper, Rules, Settings, block_work};
use crate::runtime::plane::tree::CellTree;
use crate::runtime::strategy::Forecast;
use crate::runtime::strategy::weights::plane::{BLOCK_TO_TREE, TREE_START};

/// The most that a forecast adds to the budget for trials. On chaos a tree is about ten times slower than stepping,
/// and a large pattern may take this long to repeat itself.
const MOST_AHEAD: Work = 30_000_000_000;

/// A run is long if it has this many steps for each cell of the pattern's width.
const LONG_RUN_WIDTHS: f64 = 16.0;

/// The trials of a long run get this much more work, and this share of the whole run's.
const LONG_RUN_START: f64 = 45e6;
const LONG_RUN_SHARE: f64 = 0.2;

/// A soup seldom repeats itself within this many steps, whatever its size.
const SOUP_STEPS: u64 = 4096;

/// What the fast tiers need of the rules.
pub trait FastRules: Rules + LeafRules {
    /// Whether [`FastRules::slice`] is worth asking.
    fn may_have_circuits(&self) -> bool {
        true
    }

    /// Loads `cells` into the bit-sliced tier, with all outside `area` frozen, or says why it cannot.
    fn slice(&self, cells: Arc<Cells>, area: Area, tuning: Tuning, host: &mut Host) -> Result<Attempt, Fault>;
}

/// A plane that steps or leaps, as pays best.
pub struct Engine {
    hashlife: HashLife<Parts>,
    /// The rules, until they have been shown the first state.
    unstarted: Option<Rc<RefCell<dyn Rules>>>,
}

/// What both forms of the state are made from.
struct Parts {
    rules: Rc<RefCell<dyn Rules>>,
    leaf_rules: Rc<RefCell<dyn LeafRules>>,
    optimiser: Option<Optimiser>,
    settings: Settings,
    tuning: Tuning,
}

impl Engine {
    /// A plane that starts from `first`. A tree stays one for as long as that pays.
    pub fn new<R: FastRules + 'static>(
        rules: Rc<RefCell<R>>,
        settings: Settings,
        first: Contents<'static>,
        setup: &Setup,
    ) -> Result<Self, Fault> {
        let (shared, tuning) = (rules.clone(), setup.tuning);
        let optimiser: Optimiser = Rc::new(move |cells, area, host| shared.borrow().slice(cells, area, tuning, host));
        let optimiser = rules.borrow().may_have_circuits().then_some(optimiser);
        Parts { rules: rules.clone(), leaf_rules: rules, optimiser, settings, tuning }.start(first, setup)
    }

    /// Does one round, of at most `budget` steps.
    pub fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        if self.unstarted.as_ref().is_some_and(|rules| !rules.borrow_mut().start(&self.contents(), host.max_memory)) {
            return Ok(Advance::stopped(0, Status::MemoryLimit));
        }
        self.unstarted = None;
        self.hashlife.advance(budget, host)
    }

    /// The present state.
    pub fn contents(&self) -> Contents<'_> {
        match self.hashlife.form() {
            Form::Plain(stepper) => Contents::Blocks(stepper.cells()),
            Form::Tree(leaper) => Contents::Tree(Cow::Borrowed(leaper.cells())),
        }
    }

    /// About how many bytes it holds.
    pub fn memory(&self) -> usize {
        self.hashlife.memory()
    }
}

impl Parts {
    fn start(mut self, first: Contents<'static>, setup: &Setup) -> Result<Engine, Fault> {
        let texture = match &first {
            Contents::Blocks(cells) if self.tuning.leap != When::Off && self.settings.bounds.is_endless() => {
                Texture::of(cells)
            }
            _ => Texture::Other,
        };
        let first = match first {
            Contents::Blocks(cells) if texture == Texture::Repetitive && !self.leaf_rules.borrow().has_guards() => {
                let tree = CellTree::new(&cells, setup.room_to_load() / 2);
                tree.map_or(Contents::Blocks(cells), |tree| Contents::Tree(Cow::Owned(tree)))
            }
            first => first,
        };
        let form = match first {
            Contents::Tree(tree) if self.settings.bounds.is_endless() => Form::Tree(self.leaper(tree.into_owned())),
            first => Form::Plain(self.stepper(first.expand(setup.room_to_load()).ok_or_else(too_large_to_expand)?)),
        };
        // A result in a bounded plane depends on where the cells are, so there is little for HashLife to share.
        if !self.settings.bounds.is_endless() {
            self.tuning.leap = When::Off;
        }
        let (unstarted, tuning) = (Some(self.rules.clone()), self.tuning);
        let mut hashlife = HashLife::new(self, form, tuning, MOST_AHEAD);
        if texture == Texture::Soup {
            hashlife.postpone(SOUP_STEPS);
        }
        Ok(Engine { hashlife, unstarted })
    }

    fn stepper(&self, cells: Arc<Cells>) -> PlaneStepper {
        PlaneStepper::with_optimiser(self.rules.clone(), self.settings, cells, self.tuning, self.optimiser.clone())
    }

    fn leaper(&self, tree: CellTree) -> PlaneLeaper {
        PlaneLeaper::new(tree, self.leaf_rules.clone(), self.settings, self.tuning)
    }
}

impl Forms for Parts {
    type Plain = PlaneStepper;
    type Tree = PlaneLeaper;

    fn forecast(&self, plain: &PlaneStepper, steps: u64) -> Forecast {
        let conversion = TREE_START + plain.blocks() as Work * BLOCK_TO_TREE;
        Forecast { stepping: steps as f64 * plain.step_work(), conversion: conversion as f64 }
    }

    /// While HashLife learns a gun or a puffer, it does as badly as on chaos, so only the run's length tells them apart.
    /// A pattern that stays small for many times its own width in steps is nearly always regular.
    fn extra_budget(&self, steps: u64, step_work: f64) -> f64 {
        let width = (step_work / block_work(self.optimiser.is_some()) as f64).sqrt() * LEAF_SIDE as f64;
        let (is_long, run) = (steps as f64 >= LONG_RUN_WIDTHS * width, steps as f64 * step_work);
        if is_long { run.min(LONG_RUN_START + LONG_RUN_SHARE * run).min(MOST_AHEAD as f64) } else { 0.0 }
    }

    fn to_tree(&self, plain: &PlaneStepper, most_bytes: usize) -> Result<Result<PlaneLeaper, &'static str>, Fault> {
        let tree =
            self.leaf_rules.borrow().check().and_then(|()| CellTree::new(&plain.cells(), most_bytes).ok_or(TOO_LARGE));
        Ok(tree.map(|tree| self.leaper(tree)))
    }

    fn to_plain(&self, tree: &PlaneLeaper) -> Result<Option<PlaneStepper>, Fault> {
        Ok(tree.cells().expand(usize::MAX).map(|cells| self.stepper(Arc::new(cells))))
    }
}

impl Stepping for PlaneStepper {
    fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        self.advance(budget, host)
    }

    fn memory(&self) -> usize {
        self.memory()
    }
}
