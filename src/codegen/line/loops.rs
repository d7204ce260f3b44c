//! What the kernels that take one cell at a time have in common.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{BlockArg, InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

use crate::codegen::memory::PRESENT;

/// Runs `body` for each index from `from`, by `stride`, that is below `to`.
///
/// `body` takes the values that are `carried` from one iteration to the next, and gives the new ones. Returns the
/// first index that was not run, and the last values.
pub fn counted_loop(
    builder: &mut FunctionBuilder<'_>,
    (from, to, stride): (Value, Value, i64),
    carried: &[Value],
    body: impl FnOnce(&mut FunctionBuilder<'_>, Value, &[Value]) -> Vec<Value>,
) -> (Value, Vec<Value>) {
    let [round, exit] = [(); 2].map(|()| builder.create_block());
    let [inside, after]: [Vec<_>; 2] =
        [round, exit].map(|block| (0..=carried.len()).map(|_| builder.append_block_param(block, I64)).collect());
    let branch = |builder: &mut FunctionBuilder<'_>, index: Value, values: &[Value]| {
        let arguments: Vec<BlockArg> = [&index].into_iter().chain(values).map(|&value| value.into()).collect();
        let goes_on = builder.ins().icmp(IntCC::SignedLessThan, index, to);
        builder.ins().brif(goes_on, round, &arguments, exit, &arguments);
    };
    branch(builder, from, carried);

    builder.switch_to_block(round);
    let successors = body(builder, inside[0], &inside[1..]);
    let next = builder.ins().iadd_imm_s(inside[0], stride);
    branch(builder, next, &successors);

    builder.switch_to_block(exit);
    (after[0], after[1..].to_vec())
}

/// Loads the cell that is `offset` cells from `address`.
pub fn load_cell(builder: &mut FunctionBuilder<'_>, cell_bytes: usize, address: Value, offset: i32) -> Value {
    match cell_bytes {
        1 => builder.ins().uload8(I64, PRESENT, address, offset),
        _ => builder.ins().uload32(PRESENT, address, 4 * offset),
    }
}

/// Stores the cell that is `offset` cells from `address`.
pub fn store_cell(builder: &mut FunctionBuilder<'_>, cell_bytes: usize, symbol: Value, address: Value, offset: i32) {
    match cell_bytes {
        1 => builder.ins().istore8(PRESENT, symbol, address, offset),
        _ => builder.ins().istore32(PRESENT, symbol, address, 4 * offset),
    };
}

/// The entry that means "no change" in a table of cells.
pub fn unchanged(cell_bytes: usize) -> u32 {
    u32::MAX >> (32 - 8 * cell_bytes)
}

/// `entry`, unless that is [`unchanged`], and then `cell`.
pub fn entry_or_cell(builder: &mut FunctionBuilder<'_>, cell_bytes: usize, entry: Value, cell: Value) -> Value {
    let is_unchanged = builder.ins().icmp_imm_s(IntCC::Equal, entry, i64::from(unchanged(cell_bytes)));
    builder.ins().select(is_unchanged, cell, entry)
}
