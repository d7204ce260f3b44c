//! The tick that the line's kernels repeat.

use std::cell::OnceCell;

use crate::codegen::circuit::Encoding;
use crate::ir::automaton::Automaton;
use crate::ir::classify::{LineProgram, LineTable};
use crate::ir::dense::Dense;
use crate::ir::strings::Strings;
use crate::runtime::line::TickShape;

/// The most bits in a window whose every content is worked out: from a dense table, and from an automaton.
const MOST_DENSE_BITS: usize = 16;
const MOST_AUTOMATON_BITS: usize = 12;

/// The tables that kernels are made from.
pub enum KernelTable {
    /// An entry for every window.
    Dense(Dense),
    /// An automaton over search strings.
    Automaton(Automaton),
}

/// A tick and its table.
pub struct LineRules {
    /// The outline of the tick.
    pub shape: TickShape,
    /// Whether the window ends with the cell that is rewritten. If not, it ends just before it.
    pub reads_own_cell: bool,
    /// Whether a rule writes a symbol above the halting one. Specialised kernels cannot hold such a symbol.
    pub writes_above_halt: bool,
    table: TableSource,
}

enum TableSource {
    Ready(KernelTable),
    /// Search strings, and their automaton once it has been asked for.
    Deferred(Strings, OnceCell<KernelTable>),
}

impl LineRules {
    /// Copies the parts of a program.
    pub fn new(program: LineProgram<'_>) -> Self {
        let LineProgram { symbols, reach, grow_before, grow_after, shift, ring, keeps_zero, halt, .. } = program;
        let writes = |test: &dyn Fn(u32) -> bool| match program.table {
            LineTable::Dense(table) => table.writes(test),
            LineTable::Automaton(table) => table.states.iter().any(|state| state.writes.is_some_and(test)),
            LineTable::Strings(table) => table.rules.iter().any(|rule| test(rule.symbol)),
        };
        let writes_halt = halt.is_some_and(|halt| writes(&|symbol| symbol == halt));
        let writes_above_halt = halt.is_some_and(|halt| writes(&|symbol| symbol > halt));
        let table = match program.table {
            LineTable::Dense(table) => TableSource::Ready(KernelTable::Dense(table.clone())),
            LineTable::Automaton(table) => TableSource::Ready(KernelTable::Automaton(table.clone())),
            LineTable::Strings(table) => TableSource::Deferred(table.clone(), OnceCell::new()),
        };
        let shape = TickShape { symbols, reach, grow_before, grow_after, shift, ring, keeps_zero, halt, writes_halt };
        Self { shape, reads_own_cell: program.reads_own_cell, writes_above_halt, table }
    }

    /// The table. If it came as search strings, this builds their automaton.
    pub fn lookup(&self) -> &KernelTable {
        match &self.table {
            TableSource::Ready(lookup) => lookup,
            TableSource::Deferred(strings, lookup) => {
                lookup.get_or_init(|| KernelTable::Automaton(Automaton::new(strings)))
            }
        }
    }

    /// The search strings, if the table came as such.
    pub fn strings(&self) -> Option<&Strings> {
        if let TableSource::Deferred(strings, _) = &self.table { Some(strings) } else { None }
    }

    /// The symbols that specialised kernels read and write.
    pub fn encoding(&self) -> Encoding {
        Encoding { symbols: self.shape.ordinary_symbols(), has_halt: self.shape.writes_halt }
    }

    /// Bits in a symbol that specialised kernels read.
    pub fn planes(&self) -> usize {
        self.encoding().planes()
    }

    /// Bits in a cell and those within its reach.
    pub fn window_bits(&self) -> usize {
        (self.shape.reach + 1) * self.planes()
    }

    /// Whether the window has few enough bits to work out its every content.
    pub fn can_tabulate(&self) -> bool {
        let most = if matches!(self.lookup(), KernelTable::Dense(_)) { MOST_DENSE_BITS } else { MOST_AUTOMATON_BITS };
        self.window_bits() <= most
    }

    /// The new symbol of the last of `cells`, which are a cell and those within its reach.
    pub fn new_symbol(&self, cells: &[u32]) -> u32 {
        let window = &cells[..self.shape.reach + usize::from(self.reads_own_cell)];
        let written = match self.lookup() {
            KernelTable::Dense(table) => Some(table.look_up(window)).filter(|&entry| entry != table.keep()),
            KernelTable::Automaton(automaton) => automaton.look_up(window),
        };
        written.unwrap_or(cells[self.shape.reach])
    }

    /// The new symbol for each value of the window's bits, leftmost cell lowest, if there are not too many.
    ///
    /// A value with a symbol that specialised kernels never read has `None`.
    pub fn outcomes(&self) -> Option<Vec<Option<u32>>> {
        let mut cells = vec![0; self.shape.reach + 1];
        let outcome = |bits| self.encoding().decode(bits, &mut cells).then(|| self.new_symbol(&cells));
        self.can_tabulate().then(|| (0..1 << self.window_bits()).map(outcome).collect())
    }
}
