//! The general kernel for a dense table: one lookup for each cell.
//!
//! The indices of all the windows that a cell belongs to are built up side by side in registers, so each
//! cell is loaded once and no lookup waits for another. The price is a table whose alphabet is rounded
//! up to a power of two.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId;

use super::loops::{counted_loop, entry_or_cell, load_cell, store_cell, unchanged};
use super::rules::LineRules;
use crate::codegen::Unit;
use crate::codegen::memory::element;
use crate::ir::dense::Dense;
use crate::runtime::base::fault::Fault;

/// Cells in one iteration of the main loop.
const UNROLLING: i32 = 8;

/// Defines the kernel.
pub fn define(unit: &mut Unit<'_>, rules: &LineRules, table: &Dense) -> Result<FuncId, Fault> {
    let (size, reach) = (rules.shape.cell_bytes(), rules.shape.reach);
    let bits = table.symbols().next_power_of_two().ilog2();
    let entries = unit.data(lay_out(rules, table, bits))?;
    unit.function("dense_loop", &unit.signature(&[I64, I64], &[]), |unit, builder, parameters| {
        let (cells, entries) = (parameters[0], unit.address_of(builder, entries));
        let end = element(builder, cells, parameters[1], size);
        // Item k is the index of the last k cells, shifted to make room for the next if there is one.
        let take_in = |builder: &mut FunctionBuilder<'_>, partial: &[Value], cell: Value| {
            let mut indices = vec![cell];
            indices.extend(partial.iter().map(|&index| builder.ins().iadd(index, cell)));
            for index in indices.iter_mut().take(table.window().cells() - 1) {
                *index = builder.ins().ishl_imm_s(*index, i64::from(bits));
            }
            indices
        };
        let rewrite = |builder: &mut FunctionBuilder<'_>, partial: &[Value], address: Value, offset: i32| {
            let cell = load_cell(builder, size, address, offset);
            let mut indices = take_in(builder, partial, cell);
            let index = if rules.reads_own_cell { indices[reach] } else { partial[reach - 1] };
            let entry = element(builder, entries, index, size);
            let entry = load_cell(builder, size, entry, 0);
            let symbol = if rules.reads_own_cell { entry } else { entry_or_cell(builder, size, entry, cell) };
            store_cell(builder, size, symbol, address, offset);
            indices.truncate(reach);
            indices
        };
        let mut partial = Vec::new();
        for offset in -(reach as i32)..0 {
            let cell = load_cell(builder, size, cells, offset);
            partial = take_in(builder, &partial, cell);
        }
        let mut next = cells;
        for count in [UNROLLING, 1] {
            let limit = builder.ins().iadd_imm_s(end, i64::from(1 - count) * size as i64);
            let range = (next, limit, i64::from(count) * size as i64);
            (next, partial) = counted_loop(builder, range, &partial, |builder, address, partial| {
                (0..count).fold(partial.to_vec(), |partial, offset| rewrite(builder, &partial, address, offset))
            });
        }
        builder.ins().return_(&[]);
    })
}

/// The entries as cells, indexed by `bits` for each cell of the window.
fn lay_out(rules: &LineRules, table: &Dense, bits: u32) -> Vec<u8> {
    let size = rules.shape.cell_bytes();
    let mut bytes = vec![0; size << (bits as usize * table.window().cells())];
    table.for_each(|cells, entry| {
        let index = cells.iter().fold(0, |index, &cell| index << bits | cell as usize);
        let symbol = if entry == table.keep() { unchanged(size) } else { entry };
        bytes[index * size..][..size].copy_from_slice(&symbol.to_le_bytes()[..size]);
    });
    bytes
}
