//! 2C as IR: search strings, looked up everywhere on a growing line.

use cranelift_entity::PrimaryMap;

use super::{Dialect, TwoC};
use crate::ir::strings::{SearchRule, Strings};
use crate::ir::{self, Cells, Extent, Halt, Space, Step, Table, Window};
use crate::lowered::Lowered;
use crate::runtime::notation::line::Notation;

/// Lowers a program.
pub fn lower(program: &TwoC) -> Lowered {
    let notation = program.notation();
    let symbol_of = notation.reader();
    let rules = program.rules.iter().map(|rule| SearchRule {
        search: rule.search.iter().copied().map(&symbol_of).collect(),
        symbol: symbol_of(rule.replacement),
    });
    let mut tables = PrimaryMap::new();
    let table = tables.push(Table::Strings(Strings { rules: rules.collect() }));

    let width = program.width() as i32;
    let rewrite = |last: i32| Step::Everywhere { window: Window::along(last + 1 - width..=last), table };
    let grow = Step::Grow { cells: 1 };
    let tick = match program.dialect {
        Dialect::Ignorant => vec![grow.clone(), rewrite(-1), grow],
        Dialect::Full | Dialect::Consistent | Dialect::Binary => vec![rewrite(0), grow],
    };
    let space = Space { extent: Extent::Growing, ..Space::line(Cells::Symbols(notation.symbols())) };
    let halts = vec![Halt::OnSymbol(notation.halt())];
    Lowered::new(ir::Program { space, tables, tick, halts }, Notation::Text { notation })
}
