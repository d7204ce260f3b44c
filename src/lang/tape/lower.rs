//! The IR of a head on a tape, which differs between languages only in its window and its table.

use crate::ir::transitions::{Action, Transitions};
use crate::ir::{Cells, Halt, Program, Space, Step, Table, Window};
use crate::lowered::Lowered;
use crate::runtime::notation::tape::Notation;

/// The IR of a machine that reads `window` and has `actions`, ordered as in [`Transitions`].
pub fn program(notation: Notation, window: Window, actions: Vec<Action>) -> Lowered {
    let symbols = notation.alphabet.0.len() as u32;
    let table = Table::Transitions(Transitions { symbols, width: window.cells() as u32, actions });
    let halts = Vec::from_iter(table.has_halting_row().then_some(Halt::ByRow));
    let tick = |table| vec![Step::AtHead { window, table }];
    Lowered::new(Program::with_table(Space::line(Cells::Symbols(symbols)), table, tick, halts), notation)
}
