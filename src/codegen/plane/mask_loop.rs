//! The loops of tile kernels: over the cells of a mask, one at a time or in runs.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

use crate::codegen::memory::TRUSTED;
use crate::runtime::plane::square::{Mask, SIDE};

/// Emits a loop over the set bits of `bits`, lowest first. `body` is given a bit's place and a value, and gives the
/// value for the next bit. The first is `first`, and the last is returned.
fn for_each_bit(
    builder: &mut FunctionBuilder<'_>,
    [bits, first]: [Value; 2],
    body: impl FnOnce(&mut FunctionBuilder<'_>, Value, Value) -> Value,
) -> Value {
    let [again, done] = [(); 2].map(|()| builder.create_block());
    builder.ins().brif(bits, again, &[bits.into(), first.into()], done, &[first.into()]);

    builder.switch_to_block(again);
    let [left, carried] = [(); 2].map(|()| builder.append_block_param(again, I64));
    let place = builder.ins().ctz(left);
    let carried = body(builder, place, carried);
    let lower = builder.ins().iadd_imm_s(left, -1);
    let left = builder.ins().band(left, lower);
    builder.ins().brif(left, again, &[left.into(), carried.into()], done, &[carried.into()]);

    builder.switch_to_block(done);
    builder.append_block_param(done, I64)
}

/// Emits the loop over some `rows` of the mask at `mask`.
///
/// `begin_row` is given a row. `cell` is given what that returned, and the index of a cell in its square. It returns
/// whether the cell stays in the mask.
pub fn for_each_cell<R>(
    builder: &mut FunctionBuilder<'_>,
    [mask, rows]: [Value; 2],
    begin_row: impl FnOnce(&mut FunctionBuilder<'_>, Value) -> R,
    cell: impl FnOnce(&mut FunctionBuilder<'_>, R, Value) -> Value,
) {
    let zero = builder.ins().iconst(I64, 0);
    for_each_bit(builder, [rows, zero], |builder, row, _| {
        let offset = builder.ins().imul_imm_s(row, size_of::<u64>() as i64);
        let (word, start) = (builder.ins().iadd(mask, offset), builder.ins().imul_imm_s(row, SIDE as i64));
        let (cells, of_row) = (builder.ins().load(I64, TRUSTED, word, 0), begin_row(builder, row));
        let kept = for_each_bit(builder, [cells, zero], |builder, column, kept| {
            let index = builder.ins().iadd(start, column);
            let stays = cell(builder, of_row, index);
            let stays = builder.ins().uextend(I64, stays);
            let bit = builder.ins().ishl(stays, column);
            builder.ins().bor(kept, bit)
        });
        builder.ins().store(TRUSTED, kept, word, 0);
        zero
    });
}

/// Covers the cells of `mask` with runs of `run` cells, none of them at an edge, and leaves the changes in it.
///
/// `rewrite` is given a run's offset in a square, and a word whose low bits are the run's part of the mask. It returns
/// the bits of those that changed. The last run of a row may overlap the one before it. The loop has no branch but its
/// exit, since where a row ends is hard to predict.
pub fn for_each_run(
    builder: &mut FunctionBuilder<'_>,
    mask: Value,
    run: usize,
    rewrite: impl FnOnce(&mut FunctionBuilder<'_>, Value, Value) -> Value,
) {
    let [body, exit] = [(); 2].map(|()| builder.create_block());
    let word_address = |builder: &mut FunctionBuilder<'_>, row| {
        let offset = builder.ins().imul_imm_s(row, size_of::<u64>() as i64);
        builder.ins().iadd(mask, offset)
    };
    // With no rows left this reads the word after the last row's, which is still in the mask.
    const { assert!(offset_of!(Mask, words) == 0 && offset_of!(Mask, rows) == SIDE * size_of::<u64>()) };
    let first_word = |builder: &mut FunctionBuilder<'_>, rows| {
        let row = builder.ins().ctz(rows);
        let address = word_address(builder, row);
        builder.ins().load(I64, TRUSTED, address, 0)
    };
    let rows = builder.ins().load(I64, TRUSTED, mask, offset_of!(Mask, rows) as i32);
    let rows = builder.ins().band_imm_s(rows, Mask::INNER as i64);
    let (word, zero) = (first_word(builder, rows), builder.ins().iconst(I64, 0));
    builder.ins().brif(rows, body, &[rows, word, word, zero].map(Into::into), exit, &[]);

    // The rows that are left, and for the first of them: its word, the cells that are left, and the changes so far.
    builder.switch_to_block(body);
    let [rows, word, pending, changed] = [(); 4].map(|()| builder.append_block_param(body, I64));
    let row = builder.ins().ctz(rows);
    let stopped = builder.ins().bor_imm_s(pending, 1 << (SIDE - 1 - run));
    let column = builder.ins().ctz(stopped);
    let row_offset = builder.ins().imul_imm_s(row, SIDE as i64);
    let (offset, wanted) = (builder.ins().iadd(row_offset, column), builder.ins().ushr(word, column));
    let changes = rewrite(builder, offset, wanted);
    let changes = builder.ins().ishl(changes, column);
    let changed = builder.ins().bor(changed, changes);
    let address = word_address(builder, row);
    builder.ins().store(TRUSTED, changed, address, 0);

    let beyond_run = builder.ins().iconst(I64, -1 << run);
    let beyond = builder.ins().ishl(beyond_run, column);
    let pending = builder.ins().band(pending, beyond);
    let below = builder.ins().iadd_imm_s(rows, -1);
    let later_rows = builder.ins().band(rows, below);
    let next_word = first_word(builder, later_rows);
    let next = [(rows, later_rows), (word, next_word), (pending, next_word), (changed, zero)]
        .map(|(in_this_row, in_the_next)| builder.ins().select(pending, in_this_row, in_the_next));
    builder.ins().brif(next[0], body, &next.map(Into::into), exit, &[]);
    builder.switch_to_block(exit);
}

/// How many cells after a cell in its square the one at `index` of its window is.
pub fn window_offset(index: usize) -> i32 {
    (index as i32 / 3 - 1) * SIDE as i32 + index as i32 % 3 - 1
}
