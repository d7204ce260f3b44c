//! One step of a plane whose tables are gathered from it.

use std::cell::RefCell;
use std::rc::Rc;

use super::fills::Fills;
use super::lookup::LookupKernel;
use super::region::{Colour, Region, Window};
use super::sites::SiteSearch;
use super::table::Tables;
use super::template::{SiteRule, Template};
use super::tree::around_sites;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::kernels::Kernels;
use crate::runtime::plane::scalar::Scalar;
use crate::runtime::plane::square::{SIDE, cell_bytes};
use crate::runtime::plane::{Bounds, Contents, Rules, Settings, Stepped, Threads};
use crate::runtime::strategy::weights::plane::{GATHERED_LOOKUP, SITE_ROW};

/// Words the fault for a conflict over endlessly many cells. It is given the steps done, the window, and the colours
/// that its sites name, in order.
pub type ConflictFault = fn(u64, &Window, &[Colour]) -> Fault;

/// The tables and the fills of a plane.
pub struct GatheredRules {
    /// The fill of each row.
    pub fills: Fills,
    pub(super) template: Template,
    pub(super) tables: Tables,
    pub(super) kernel: LookupKernel,
    colours: u32,
    seed: u64,
    endless_conflict: ConflictFault,
    /// Whether the next step is known to leave the fills alone.
    has_still_fills: bool,
    search: SiteSearch,
    /// The sites near a step's changes, before it and after it. The lists are reused, to save allocating.
    found: [Vec<(Region, SiteRule)>; 2],
}

impl GatheredRules {
    /// The rules of a plane whose first state has `fills`, with the settings for its engine.
    pub fn new(
        (colours, template): (u32, Template),
        fills: Fills,
        kernels: Kernels,
        seed: u64,
        endless_conflict: ConflictFault,
    ) -> (Rc<RefCell<Self>>, Settings) {
        let settings = Settings {
            cell_bytes: cell_bytes(colours),
            bounds: Bounds::default(),
            halts_if_still: true,
            compiles_on_demand: kernels.compiles_on_demand(),
        };
        let rules = Self {
            fills,
            template,
            tables: Tables::new(colours),
            kernel: LookupKernel::new(kernels),
            colours,
            seed,
            endless_conflict,
            has_still_fills: false,
            search: SiteSearch::new(template),
            found: Default::default(),
        };
        (Rc::new(RefCell::new(rules)), settings)
    }

    /// The fills after the step that follows `steps`, if they change.
    fn new_fills(&self, steps: u64) -> Result<Option<Fills>, Fault> {
        if self.has_still_fills {
            return Ok(None);
        }
        let fills = self.tables.step_fills(&self.fills).map_err(|(region, window)| {
            let destinations = self.tables.acting_on(region).choices(&window).map(|(colour, _)| colour);
            (self.endless_conflict)(steps, &window, &destinations.collect::<Vec<_>>())
        })?;
        Ok((fills != self.fills).then_some(fills))
    }
}

impl Rules for GatheredRules {
    fn start(&mut self, first: &Contents<'_>, most_bytes: usize) -> bool {
        let Some(playfield) = around_sites(first, &self.fills, self.template, most_bytes) else { return false };
        self.search.mark_all(&playfield);
        Tables::gather(&playfield, self.colours, self.template, most_bytes).map(|tables| self.tables = tables).is_some()
    }

    fn step(&mut self, scalar: &mut Scalar, threads: &mut Threads, host: &mut Host) -> Result<Stepped, Fault> {
        let new_fills = self.new_fills(host.steps)?;
        let fills @ [before, after] = [&self.fills, new_fills.as_ref().unwrap_or(&self.fills)];
        // Where a fill changes, a cell that keeps its colour gets a new difference, and its neighbours a new window.
        let has_new_fill = |top: i64| before.differs_within(after, top..top + SIDE as i64);
        if new_fills.is_some() {
            scalar.wake(has_new_fill);
        }
        let lookup = self.kernel.with(&self.tables, fills, [self.seed, host.steps])?;
        let rewrite = |origin, old: &_, new: &mut _, mask: &mut _| lookup.rewrite(origin, old, new, mask);
        if !scalar.compute(&rewrite, GATHERED_LOOKUP, threads, host) && new_fills.is_none() {
            return Ok(Stepped::Still);
        }

        let ([old, new], versions) = (&mut self.found, self.tables.versions());
        self.search.locate(scalar, fills);
        self.search.list(scalar, before, old);
        scalar.commit();
        self.search.list(scalar, after, new);
        host.spend(self.search.rows() as Work * SITE_ROW);
        self.has_still_fills = new_fills.is_none();
        if new_fills.is_some() {
            scalar.wake(has_new_fill);
        }
        if let Some(fills) = new_fills {
            self.tables.set_endless(self.template, &fills);
            self.fills = fills;
        }
        if new != old {
            // Adding first leaves the outcome alone for a site that is in both lists.
            new.iter().for_each(|(region, site)| self.tables.written_in(*region).add(site));
            old.iter().for_each(|(region, site)| self.tables.written_in(*region).remove(site));
        }
        if self.tables.versions() == versions {
            return Ok(Stepped::Cells);
        }
        self.has_still_fills = false;
        scalar.wake(|top| self.tables.acting_on(Region::of(top + 1)).version != versions[Region::of(top + 1) as usize]);
        Ok(Stepped::Table)
    }

    fn memory(&self) -> usize {
        self.tables.memory() + size_of_val(self.fills.changes())
    }
}
