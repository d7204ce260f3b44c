//! Kernels for the walker engine.

mod cursor;
mod matcher;
mod push;
mod registers;
mod rewrite;
mod table_loop;
mod tables;
mod walk;

use cranelift_module::FuncId;

use self::table_loop::HeadTable;
use self::tables::WalkerTables;
use super::{Generator, Target, Unit};
use crate::ir::Window;
use crate::ir::classify::WalkerProgram;
use crate::ir::walk::{Action, Class, Offset, Push, Test, WalkRow};
use crate::runtime::base::codec::Codec;
use crate::runtime::base::fault::Fault;
use crate::runtime::walker::{self as runtime, Image, Kernel};

/// The code generator for a program that the walker engine runs.
pub fn generator(program: WalkerProgram<'_>) -> Box<dyn Generator> {
    let WalkerProgram { head_window, states, rewrites, symbols, can_escape } = program;
    let actions = || states.iter().flatten().map(|row| &row.then);
    let tables = WalkerTables {
        states: states.to_vec(),
        rewrites: rewrites.map_or(Vec::new(), |(_, rows)| rows.to_vec()),
        pushes: actions().filter_map(|action| action.push).collect(),
    };
    let longest_move = actions().map(|action| action.shift.length()).fold(0, i64::max);
    let dense = rewrites.is_none().then(|| HeadTable::new(states, symbols as usize)).flatten();
    let image = Image {
        longest_move,
        head_reach: reach(head_window) + longest_move,
        rule_reach: rewrites.map(|(window, _)| reach(window)),
        can_escape,
        is_local: dense.is_some() && !can_escape,
        scratch_words: dense.as_ref().map_or(0, HeadTable::scratch_words),
        crossings: (0..).zip(states).map(|(state, rows)| crossing(state, &rows[0]).map(runtime_point)).collect(),
        pushes: tables.pushes.iter().map(runtime_push).collect(),
    };
    Box::new(WalkerGenerator { tables, dense, image })
}

fn runtime_point(Offset { x, y }: Offset) -> runtime::Point {
    runtime::Point { x, y }
}

fn runtime_push(&Push { start, direction, class }: &Push) -> runtime::Push {
    let (start, direction) = (runtime_point(start), runtime_point(direction));
    runtime::Push { start, direction, lowest: class.first, highest: class.last }
}

fn reach(Window { columns, rows }: &Window) -> i64 {
    [columns.start(), columns.end(), rows.start(), rows.end()]
        .map(|&end| i64::from(end).abs())
        .into_iter()
        .fold(0, i64::max)
}

/// The way that `state` goes, if its first row only moves on to a neighbour that is background.
fn crossing(state: u32, row: &WalkRow<Action>) -> Option<Offset> {
    let shift = row.then.shift;
    let only_moves = row.then == Action { shift, next: state, ..Action::default() };
    let looks_ahead = row.tests == [Test { at: shift, class: Class::only(0) }];
    (only_moves && looks_ahead && shift.x.abs() + shift.y.abs() == 1).then_some(shift)
}

struct WalkerGenerator {
    tables: WalkerTables,
    /// The head's rows as a dense table, if they can be. The walking kernel is then a loop over that.
    dense: Option<HeadTable>,
    image: Image,
}

impl Generator for WalkerGenerator {
    fn image(&self) -> Vec<u8> {
        self.image.to_bytes()
    }

    fn requests(&self, _target: &Target) -> Vec<Vec<u8>> {
        let rewrite = self.image.rule_reach.map(|_| Kernel::Rewrite);
        [Kernel::Walk].into_iter().chain(rewrite).map(|kernel| kernel.to_bytes()).collect()
    }

    fn define(&self, unit: &mut Unit<'_>, request: &[u8]) -> Result<Option<FuncId>, Fault> {
        match (Kernel::from_bytes(request)?, &self.dense) {
            (Kernel::Walk, Some(table)) => table_loop::define(unit, table).map(Some),
            // The loop is quick to compile as it is.
            (Kernel::BaselineWalk, Some(_)) => Ok(None),
            (Kernel::Walk, None) => walk::define(unit, &self.tables, false).map(Some),
            (Kernel::BaselineWalk, None) => walk::define(unit, &self.tables, true).map(Some),
            (Kernel::Rewrite, _) => rewrite::define(unit, &self.tables.rewrites).map(Some),
        }
    }
}
