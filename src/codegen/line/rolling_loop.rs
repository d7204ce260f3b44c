//! The general kernel for a dense table with a wide window.
//!
//! Each window's index is made from the one before, by taking out one cell and putting in another. So a cell costs
//! the same at any width, and the table needs no padding. The price is that each index waits for the last.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::I64;
use cranelift_module::FuncId;

use super::loops::{counted_loop, load_cell, store_cell};
use super::rules::LineRules;
use crate::codegen::Unit;
use crate::codegen::memory::element;
use crate::ir::dense::Dense;
use crate::runtime::base::fault::Fault;

/// Up to this width, and this many entries after padding, `dense_loop` is faster.
const WIDEST_UNROLLED: usize = 5;
const MOST_PADDED_ENTRIES: u64 = 1 << 18;

/// Whether this is the better kernel for `table`.
pub fn suits(rules: &LineRules, table: &Dense) -> bool {
    let width = table.window().cells();
    let padded_entries = u64::from(table.symbols()).next_power_of_two().saturating_pow(width as u32);
    rules.reads_own_cell && (width > WIDEST_UNROLLED || padded_entries > MOST_PADDED_ENTRIES)
}

/// Defines the kernel. It goes from right to left, so a cell is rewritten only after every window that it is in.
pub fn define(unit: &mut Unit<'_>, rules: &LineRules, table: &Dense) -> Result<FuncId, Fault> {
    let (size, reach, base) = (rules.shape.cell_bytes(), rules.shape.reach as i32, i64::from(table.symbols()));
    let mut bytes = Vec::new();
    table.for_each(|_, entry| bytes.extend(&entry.to_le_bytes()[..size]));
    let entries = unit.data(bytes)?;
    unit.function("rolling_loop", &unit.signature(&[I64, I64], &[]), |unit, builder, parameters| {
        let (count, entries) = (parameters[1], unit.address_of(builder, entries));
        let (end, zero) = (element(builder, parameters[0], count, size), builder.ins().iconst(I64, 0));
        // `rest` is the index of a window without its first cell, which is the least significant digit.
        let rest = (1..=reach).fold(zero, |rest, back| {
            let (rest, cell) = (builder.ins().imul_imm_s(rest, base), load_cell(builder, size, end, -back));
            builder.ins().iadd(rest, cell)
        });
        counted_loop(builder, (zero, count, 1), &[rest, end], |builder, _, carried| {
            let (rest, address) = (carried[0], builder.ins().iadd_imm_s(carried[1], -(size as i64)));
            let [first, own] = [-reach, 0].map(|offset| load_cell(builder, size, address, offset));
            let scaled = builder.ins().imul_imm_s(rest, base);
            let index = builder.ins().iadd(scaled, first);
            let entry = element(builder, entries, index, size);
            let symbol = load_cell(builder, size, entry, 0);
            store_cell(builder, size, symbol, address, 0);
            let own_part = builder.ins().imul_imm_s(own, base.pow(reach as u32));
            vec![builder.ins().isub(index, own_part), address]
        });
        builder.ins().return_(&[]);
    })
}
