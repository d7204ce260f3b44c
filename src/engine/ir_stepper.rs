//! Stepping a head by the IR's table, with no code generated. It starts at once, but is slower than a kernel.

use std::ops::RangeInclusive;

use crate::ir::transitions::{Action, Transitions};
use crate::ir::{Classified, classify};
use crate::lowered::Lowered;
use crate::runtime::tape::{HALTED, Reach, Stepper, TapeCursor};

/// A table of transitions, and the window that it reads.
#[derive(Clone)]
pub struct IrStepper {
    table: Transitions,
    window: RangeInclusive<i32>,
    reach: Reach,
}

impl Default for IrStepper {
    fn default() -> Self {
        let table = Transitions { symbols: 1, width: 1, actions: Vec::new() };
        Self { table, window: 0..=0, reach: Reach { left: 0, right: 0, stride: 1 } }
    }
}

impl IrStepper {
    /// The stepper for a verified program, if it is a head on a tape.
    pub fn new(program: &Lowered) -> Option<Self> {
        let Ok(Classified::Tape(parts)) = classify(&program.ir) else { return None };
        let reach = crate::codegen::tape_reach(&parts.window, parts.table);
        Some(Self { table: parts.table.clone(), window: parts.window, reach })
    }

    /// Takes another table, in the same memory. Its head reads and writes only its own cell, and moves by one at most.
    pub fn set_simple_table(&mut self, symbols: usize, actions: impl Iterator<Item = Action>) {
        let mut kept = std::mem::take(&mut self.table.actions);
        kept.clear();
        kept.extend(actions);
        *self = Self { table: Transitions { symbols: symbols as u32, width: 1, actions: kept }, ..Self::default() };
    }

    /// How many symbols there are.
    pub fn symbols(&self) -> usize {
        self.table.symbols as usize
    }
}

impl Stepper for IrStepper {
    #[inline]
    fn reach(&self) -> Reach {
        self.reach
    }

    fn run(&self, cells: &mut [u8], cursor: &mut TapeCursor, margin: usize, budget: u64) -> u64 {
        let mut done = 0;
        while done < budget && cursor.state != HALTED && self.reach.room(cells.len(), cursor.index) >= margin as isize {
            done += self.hop(cells, cursor, 1);
        }
        done
    }

    #[inline(always)]
    fn hop(&self, cells: &mut [u8], cursor: &mut TapeCursor, _most: u64) -> u64 {
        let place = |offset: i32| (cursor.index + offset as isize) as usize;
        let action = match self.table.width {
            1 => self.table.action(cursor.state, &[cells[place(0)]]),
            _ => self.table.action(cursor.state, &cells[place(*self.window.start())..=place(*self.window.end())]),
        };
        for &(offset, symbol) in &action.writes {
            cells[place(offset)] = symbol;
        }
        *cursor = TapeCursor { index: cursor.index + action.shift as isize, state: action.next.unwrap_or(HALTED) };
        1
    }
}
