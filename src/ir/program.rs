//! A whole program, its steps, and the conditions on which it halts.

use cranelift_entity::{PrimaryMap, entity_impl};

use super::{Space, Table, Window};

/// A whole program.
#[derive(Clone, Debug)]
pub struct Program {
    /// Where the cells are.
    pub space: Space,
    /// The rules.
    pub tables: PrimaryMap<TableId, Table>,
    /// The steps of one tick, in order.
    pub tick: Vec<Step>,
    /// The run ends when any of these holds. With none, it never ends.
    pub halts: Vec<Halt>,
}

impl Program {
    /// A program with one table, whose name is given to `tick`.
    pub fn with_table(space: Space, table: Table, tick: impl FnOnce(TableId) -> Vec<Step>, halts: Vec<Halt>) -> Self {
        let mut tables = PrimaryMap::new();
        let tick = tick(tables.push(table));
        Self { space, tables, tick, halts }
    }
}

/// The name of a table within its program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TableId(u32);
entity_impl!(TableId, "table");

/// One part of a tick.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Step {
    /// Looks up the head's state and window, then writes, moves and changes state.
    AtHead { window: Window, table: TableId },
    /// Rewrites every cell at once from its window.
    Everywhere { window: Window, table: TableId },
    /// The same as `Everywhere`, for a table that seldom matches, so that only cells near a change are looked up.
    NearChanges { window: Window, table: TableId },
    /// Refills a gathered table from the rules that are written in the space.
    Gather { table: TableId },
    /// Appends background cells at the growing end.
    Grow { cells: u32 },
}

impl Step {
    /// The table that the step looks up, and the window that it looks up.
    pub fn lookup(&self) -> Option<(TableId, &Window)> {
        match self {
            Self::AtHead { window, table }
            | Self::Everywhere { window, table }
            | Self::NearChanges { window, table } => Some((*table, window)),
            Self::Gather { .. } | Self::Grow { .. } => None,
        }
    }
}

/// A condition that ends a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The head looks up a row that says to halt. That tick is counted.
    ByRow,
    /// A cell holds this symbol at the end of a tick.
    OnSymbol(u32),
    /// A tick could change nothing.
    WhenStill {
        /// Whether that tick is counted.
        counts: bool,
    },
    /// The head is outside the bounds of every cell that was ever occupied, and the last tick rewrote no cell near a
    /// change.
    WhenEscaped,
}
