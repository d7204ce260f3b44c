//! Plain stepping. The generated code does the steps, and this file does what they need of the plane.

use super::changes::Changes;
use super::geometry::{Area, Point};
use super::image::{Image, Push};
use super::kernels::{Event, WalkerKernels};
use super::state::WalkerState;
use super::tile::{Symbol, TILE_SIDE};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::Host;
use crate::runtime::base::kernels::Kernels;
use crate::runtime::base::machine::{Advance, Status};
use crate::runtime::base::setup::Tuning;
use crate::runtime::strategy::weights::walker::{BUFFERED_TILE, CALL, PUSHED_CELL, SCANNED_CELL, STEP};

/// A walker that takes every step, with a small buffer that follows the head.
pub struct PlainWalker {
    pub(super) image: Image,
    pub(super) kernels: WalkerKernels,
    pub(super) state: WalkerState,
    /// The symbols that the last round printed.
    pub(super) printed: Vec<Symbol>,
    /// Kept only for a program with a rewrite rule.
    changes: Option<Changes>,
}

/// Does batches of steps until the round is over. `batch` is given the most steps that it may do.
pub fn run_round(budget: u64, host: &mut Host, mut batch: impl FnMut(u64, &mut Host) -> Advance) -> Advance {
    let mut steps = 0;
    loop {
        let done = host.after(steps, |host| batch(budget - steps, host));
        steps += done.steps;
        if host.spend(0) || done.stop.is_some() || steps == budget {
            return Advance { steps, ..done };
        }
    }
}

// With `accel`, the accelerated walker is exported in place of this one, so some of these methods go unused.
#[cfg_attr(accel, allow(dead_code))]
impl PlainWalker {
    /// Starts from `state`.
    pub fn new(image: Image, kernels: Kernels, state: WalkerState, _tuning: &Tuning) -> Result<Self, Fault> {
        Ok(Self::with_kernels(WalkerKernels::new(kernels, &image, false)?, image, state))
    }

    /// Does one round, of at most `budget` steps.
    pub fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        self.printed.clear();
        Ok(run_round(budget, host, |budget, host| self.batch(budget, host)))
    }

    /// The present state.
    pub fn state(&self) -> &WalkerState {
        &self.state
    }

    /// The symbols that the last round printed.
    pub fn printed(&self) -> &[Symbol] {
        &self.printed
    }

    /// Roughly how many bytes it holds.
    pub fn memory(&self) -> usize {
        self.state.grid.memory() + self.changes.as_ref().map_or(0, Changes::memory)
    }
}

impl PlainWalker {
    pub(super) fn with_kernels(kernels: WalkerKernels, image: Image, mut state: WalkerState) -> Self {
        if !image.can_escape {
            state.head.bounding_box = Area::WORLD;
        }
        let changes = image.rule_reach.map(|reach| Changes::all_of(&state.grid, reach));
        Self { image, kernels, state, printed: Vec::new(), changes }
    }

    /// Why no step can be done, if none can.
    pub(super) fn stop(&self, host: &Host) -> Option<Status> {
        if !self.is_in_box() && !self.state.head.was_rewritten {
            return Some(Status::Escaped);
        }
        (!host.has_room(self.memory())).then_some(Status::MemoryLimit)
    }

    fn is_in_box(&self) -> bool {
        self.state.head.bounding_box.contains(self.state.head.cell)
    }

    /// Whether the head can take many steps before the escape test or the rewrite rule needs a look.
    pub(super) fn can_run_freely(&self) -> bool {
        self.is_in_box() && self.changes.as_ref().is_none_or(Changes::is_empty)
    }

    /// Whether the buffer must move before the next step.
    pub(super) fn needs_buffer(&self) -> bool {
        !self.kernels.can_start(&self.state.grid.buffer, self.state.head.cell)
    }

    /// Puts the buffer on `area`, with a margin. Round one cell, that usually makes two tiles by two.
    pub(super) fn set_buffer(&mut self, area: Area, host: &mut Host) {
        self.state.grid.set_buffer(area.grown(self.image.margin().max(TILE_SIDE / 2)));
        host.spend(BUFFERED_TILE * (self.state.grid.buffer.cells.len() as u64 / TILE_SIDE.pow(2) as u64));
    }

    /// Does as many of `budget` steps as one call of the kernel can.
    pub(super) fn batch(&mut self, budget: u64, host: &mut Host) -> Advance {
        if let Some(status) = self.stop(host) {
            return Advance::stopped(0, status);
        }
        if self.needs_buffer() {
            host.choose("moving buffer", "the tiles round the head are unpacked, and the rest stay packed");
            self.set_buffer(Area::at(self.state.head.cell), host);
        }
        let (was_in_box, budget) = (self.is_in_box(), if self.can_run_freely() { budget } else { 1 });
        let WalkerState { grid, head } = &mut self.state;
        let walked = self.kernels.walk(&mut grid.buffer, head, budget, &mut self.printed);
        host.spend(CALL + STEP * walked.steps + SCANNED_CELL * walked.scanned);
        match walked.event {
            Event::Halted => return Advance::stopped(walked.steps, Status::Halted),
            Event::Paused if was_in_box => {}
            // The kernel only notices a write outside its bounds if the head started inside them.
            Event::Paused | Event::Wrote => self.note(Area::at(self.state.head.cell).grown(self.image.head_reach)),
            Event::Pushed => self.note(self.line(self.image.pushes[walked.push])),
            Event::MustPush => self.push(self.image.pushes[walked.push], host),
        }
        let changes = self.changes.as_mut().filter(|changes| !changes.is_empty());
        self.state.head.was_rewritten =
            changes.is_some_and(|changes| changes.apply(&self.kernels, &mut self.state, host));
        Advance::ran(walked.steps)
    }

    /// Records that cells of `area` may have been written.
    fn note(&mut self, area: Area) {
        if let Some(changes) = &mut self.changes {
            changes.add(area);
        }
        let bounding_box = &mut self.state.head.bounding_box;
        if bounding_box.contains(area.first) && bounding_box.contains(area.last) {
            return;
        }
        let cells =
            (area.first.y..=area.last.y).flat_map(|y| (area.first.x..=area.last.x).map(move |x| Point::new(x, y)));
        for cell in cells {
            if !bounding_box.contains(cell) && self.state.grid.get(cell) != 0 {
                *bounding_box = bounding_box.including(cell);
            }
        }
    }

    /// The first cell after a push's start that is not part of its line.
    fn beyond(&self, push: Push) -> Point {
        let mut cell = self.state.head.cell + push.start + push.direction;
        while (push.lowest..=push.highest).contains(&self.state.grid.get(cell)) {
            cell = cell + push.direction;
        }
        cell
    }

    /// The cells from a push's start to the one beyond its line.
    fn line(&self, push: Push) -> Area {
        Area::at(self.state.head.cell + push.start).including(self.beyond(push))
    }

    /// Does a push whose line runs out of the buffer or the bounding box.
    fn push(&mut self, push: Push, host: &mut Host) {
        let (start, end) = (self.state.head.cell + push.start, self.beyond(push));
        let (grid, length) = (&mut self.state.grid, (end - start).length());
        host.spend(PUSHED_CELL * length as u64);
        if grid.get(end) != 0 {
            return;
        }
        let mut carried = 0;
        for cell in (0..=length).map(|distance| start + push.direction * distance) {
            let lifted = grid.get(cell);
            grid.write(cell, &[std::mem::replace(&mut carried, lifted)]);
        }
        self.note(Area::at(start).including(end));
    }
}
