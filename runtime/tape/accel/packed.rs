//! A tape of packed blocks, on which the head crosses a whole block in one lookup of a [`MacroTable`].

use super::cycle::{RecordWatcher, Recurrence, TranslatedCycle};
use super::lookup::{GROUP, PackedHead, is_inside};
use super::table::MacroTable;
use super::window::{MacroState, Side};
use crate::runtime::base::host::{Host, ROUND, Work};
use crate::runtime::base::quantity::show_count;
use crate::runtime::strategy::weights::tape as weights;
use crate::runtime::tape::configuration::Configuration;
use crate::runtime::tape::finding::Finding;
use crate::runtime::tape::image::{HALTED, Reach};
use crate::runtime::tape::names::{PERIODIC_SCAN, TRANSLATED_CYCLE};
use crate::runtime::tape::runs::{PatternRun, Tape};

/// The fewest blank blocks at each end of a tape that has just grown.
const PADDING: usize = 64;

/// The fewest blocks that are shown as a run.
const SHORTEST_RUN: usize = 16;

/// The bounds on the steps that the head may do between two counts of its work. No entry takes more than the lower.
const BATCH_STEPS: (u64, u64) = (1 << 16, 1 << 28);

/// Why a packed tape stopped short of its budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The tape may not grow.
    NoMemory,
    /// There are too many macro states for blocks this wide.
    TableFull,
}

/// What one round did.
#[derive(Default)]
pub struct PackedRound {
    /// All its steps.
    pub steps: u64,
    /// The steps that were done by known entries.
    pub lookup_steps: u64,
    /// Their work.
    pub lookup_work: Work,
    /// The work of the other steps, which filled entries.
    pub fill_work: Work,
}

/// A packed tape with its head and its table.
pub struct PackedTape {
    /// The transitions. They stay valid for any other tape of the same program.
    pub table: MacroTable,
    blocks: Vec<u16>,
    /// The position of the first cell of `blocks[0]`.
    start: i128,
    /// The block that the head faces. The carried cells lie beside it, outside the array.
    index: usize,
    macro_state: MacroState,
    /// The steps that the head may do before its work is next counted.
    batch: u64,
    watcher: Option<RecordWatcher>,
    cycle: Option<TranslatedCycle>,
}

impl PackedTape {
    /// Packs a tape, which must be short enough to expand.
    pub fn new(from: &Configuration<'_>, table: MacroTable, reach: Reach, host: &mut Host) -> Self {
        let geometry = table.geometry();
        let (macro_state, carry_start) = MacroState::of(from, geometry, reach);
        let span = from.span();
        let blocks_for = |cells: i128| (cells.max(0) as usize).div_ceil(geometry.block) + PADDING;
        let (index, ahead) = (blocks_for(carry_start - span.start), blocks_for(span.end - carry_start));
        let start = carry_start - (index * geometry.block) as i128;
        let mut cells = vec![0; geometry.block];
        let mut blocks = Vec::with_capacity(index + ahead);
        for (position, count) in [(start, index), (carry_start + geometry.carry as i128, ahead)] {
            let mut reader = from.tape.reader(position);
            blocks.extend((0..count).map(|_| {
                reader.read(&mut cells);
                table.pack(&cells)
            }));
        }
        host.spend((blocks.len() * geometry.block) as Work * weights::PACKED_CELL);
        Self { table, blocks, start, index, macro_state, batch: BATCH_STEPS.0, watcher: None, cycle: None }
    }

    /// Starts to look for a translated cycle. Packed tapes have done `steps` so far.
    pub fn watch_for_cycle(&mut self, steps: u64) {
        let used = self.used_blocks();
        self.watcher = Some(RecordWatcher::new(steps, [used.start as isize, used.end as isize - 1]));
    }

    /// The translated cycle that has been proved, if any.
    pub fn finding(&self) -> Option<Finding> {
        self.cycle.as_ref().map(|cycle| Finding::Cycle { multiple_of_period: cycle.period })
    }

    /// Skips as many periods of a proved cycle as fit in `budget`. Returns their steps.
    pub fn skip_periods(&mut self, budget: u64) -> u64 {
        let Some(cycle) = &mut self.cycle else { return 0 };
        cycle.skipped += u128::from(budget / cycle.period);
        budget - budget % cycle.period
    }

    /// Does one round of at most `budget` steps, and counts them in `tally`, which starts empty.
    pub fn run(&mut self, budget: u64, tally: &mut PackedRound, host: &mut Host) -> Result<(), Obstacle> {
        let mut row = self.table.row(&self.macro_state);
        loop {
            if !is_inside(self.index, self.blocks.len()) && !self.make_room(host) {
                return Err(Obstacle::NoMemory);
            }
            if let Some(watcher) = &mut self.watcher
                && let Some(recurrence) = watcher.observe(&self.blocks, self.index as isize, row)
            {
                host.after(tally.steps, |host| self.begin_cycle(&recurrence, host));
                return Ok(());
            }
            let before = tally.steps;
            let is_at_end = row.as_mut().is_some_and(|row| self.follow(row, budget, tally, host));
            if !is_at_end && tally.steps < budget {
                self.fill(&mut row, budget, tally, host)?;
            }
            if let Some(watcher) = &mut self.watcher {
                watcher.steps += tally.steps - before;
            }
            if host.spend(weights::BATCH) || tally.steps == budget || self.state() == HALTED {
                return Ok(());
            }
        }
    }

    /// Crosses the block in front by running the kernel, which fills its entry.
    fn fill(
        &mut self,
        row: &mut Option<u32>,
        budget: u64,
        tally: &mut PackedRound,
        host: &mut Host,
    ) -> Result<(), Obstacle> {
        let (before, block) = (host.work(), &mut self.blocks[self.index]);
        let (steps, has_left) = self.table.cross(&mut self.macro_state, row, block, budget - tally.steps, host);
        tally.steps += steps;
        tally.fill_work += host.work() - before;
        if has_left {
            self.index = self.index.wrapping_add_signed(self.macro_state.facing.sign());
        }
        if has_left && row.is_none() { Err(Obstacle::TableFull) } else { Ok(()) }
    }

    /// Follows known entries for one batch. Returns whether the head has come to the end of the blocks that it may cross.
    fn follow(&mut self, row: &mut u32, budget: u64, tally: &mut PackedRound, host: &mut Host) -> bool {
        let last = self.blocks.len() as isize - 1;
        let [first_free, last_free] = self.watcher.as_ref().map_or([0, last], RecordWatcher::free_range);
        // The head stops on the first and the last block that it is given.
        let (offset, end) = ((first_free - 1).max(0) as usize, (last_free + 1).min(last) as usize);
        let (blocks, allowed) = (&mut self.blocks[offset..=end], (budget - tally.steps).min(self.batch));
        let mut head = PackedHead::new(self.index - offset, *row, allowed);
        if head.follow(&self.table.entries, blocks) {
            host.choose(PERIODIC_SCAN, "the head crosses a stretch that repeats");
        }
        (self.index, *row) = (head.index + offset, head.row);
        self.macro_state.clone_from(self.table.state(*row));
        let (steps, work) = (allowed - head.budget, head.work);
        host.spend(work);
        tally.steps += steps;
        tally.lookup_steps += steps;
        tally.lookup_work += work;
        if work > ROUND / 2 {
            self.batch = (self.batch / 2).max(BATCH_STEPS.0);
        } else if work < ROUND / 8 && steps > self.batch / 2 {
            self.batch = (self.batch * 2).min(BATCH_STEPS.1);
        }
        !is_inside(head.index, blocks.len())
    }

    fn begin_cycle(&mut self, &Recurrence { period, side, ref trail }: &Recurrence, host: &mut Host) {
        let geometry = self.table.geometry();
        // The carried cells are not in the array, and lie before a trail that is to the right of the head.
        let carried = if side == Side::Left { geometry.carry } else { 0 };
        let position = self.start + *trail.start() as i128 * geometry.block as i128 + carried as i128;
        let mut cells = vec![0; trail.clone().count() * geometry.block];
        for (index, cells) in trail.clone().zip(cells.chunks_exact_mut(geometry.block)) {
            let block = usize::try_from(index).ok().and_then(|index| self.blocks.get(index));
            self.table.unpack(block.copied().unwrap_or(0), cells);
        }
        let (steps, way) = (show_count(period), if side == Side::Left { "left" } else { "right" });
        host.choose(TRANSLATED_CYCLE, format_args!("every {steps} steps repeat, {} cells further {way}", cells.len()));
        host.report_never_halts();
        (self.watcher, self.cycle) = (None, Some(TranslatedCycle { period, side, trail: cells, position, skipped: 0 }));
    }

    /// The indices from the first to the last block that is not blank or is in front of the head.
    fn used_blocks(&self) -> std::ops::Range<usize> {
        let first = self.blocks[..self.index].iter().position(|&block| block != 0).unwrap_or(self.index);
        first..1 + self.blocks.iter().rposition(|&block| block != 0).unwrap_or(0).max(self.index)
    }

    /// Drops blank ends and pads both in proportion, which makes growth amortised constant time.
    fn make_room(&mut self, host: &mut Host) -> bool {
        let used = self.used_blocks();
        let paddings = [used.len() / 2, used.len() / 16].map(|extra| extra + PADDING);
        let Some(padding) =
            paddings.into_iter().find(|padding| host.has_room(self.memory_with(used.len() + 2 * padding)))
        else {
            return false;
        };
        let mut blocks = vec![0; used.len() + 2 * padding];
        blocks[padding..padding + used.len()].copy_from_slice(&self.blocks[used.clone()]);
        host.spend(size_of_val(&blocks[..]) as Work * weights::COPIED_BYTE);
        let distance = padding as isize - used.start as isize;
        self.start -= distance as i128 * self.table.geometry().block as i128;
        (self.index, self.blocks) = (self.index.wrapping_add_signed(distance), blocks);
        if let Some(watcher) = &mut self.watcher {
            watcher.shift(distance);
        }
        true
    }

    /// Cells on the packed tape.
    pub fn cells(&self) -> usize {
        self.blocks.len() * self.table.geometry().block
    }

    /// The control state.
    pub fn state(&self) -> u32 {
        self.macro_state.cursor.state
    }

    /// The bytes held, and those needed to show the state.
    pub fn memory(&self) -> usize {
        self.memory_with(self.blocks.len())
    }

    fn memory_with(&self, blocks: usize) -> usize {
        blocks * (size_of::<u16>() + self.table.geometry().block) + self.table.memory()
    }

    /// The tape, the head and the control state.
    pub fn configuration(&self) -> Configuration<'_> {
        let geometry = self.table.geometry();
        let (behind, ahead) = self.blocks.split_at(self.index + usize::from(self.macro_state.facing == Side::Left));
        let mut runs = self.unpack_runs(behind);
        runs.push(PatternRun { pattern: self.macro_state.carry[..].into(), count: 1 });
        runs.extend(self.unpack_runs(ahead));
        let head = self.macro_state.head(self.start + (behind.len() * geometry.block) as i128, geometry);
        let mut configuration = Configuration { tape: Tape { start: self.start, runs }, head, state: self.state() };
        if let Some(cycle) = self.cycle.as_ref().filter(|cycle| cycle.skipped > 0) {
            cycle.insert_into(&mut configuration);
        }
        configuration
    }

    fn unpack_runs(&self, mut blocks: &[u16]) -> Vec<PatternRun<'static>> {
        let width = self.table.geometry().block;
        let mut runs = Vec::<PatternRun<'_>>::new();
        while !blocks.is_empty() {
            let repeat = |period: usize| {
                let copies = blocks.chunks_exact(period).take_while(|&copy| copy == &blocks[..period]).count();
                (copies >= 2 && copies * period >= SHORTEST_RUN).then_some((period, copies))
            };
            let (period, copies) = repeat(1).or_else(|| repeat(GROUP)).unwrap_or((SHORTEST_RUN.min(blocks.len()), 1));
            if copies > 1 || runs.last().is_none_or(|run| run.count > 1) {
                runs.push(PatternRun { pattern: Vec::new().into(), count: copies as u128 });
            }
            let pattern = runs.last_mut().expect("a run was begun").pattern.to_mut();
            let start = pattern.len();
            pattern.resize(start + period * width, 0);
            for (&block, cells) in blocks.iter().zip(pattern[start..].chunks_exact_mut(width)) {
                self.table.unpack(block, cells);
            }
            blocks = &blocks[period * copies..];
        }
        runs
    }
}
