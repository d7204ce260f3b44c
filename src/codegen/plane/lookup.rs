//! The tile kernel of a gathered table: it packs each window, and probes the table for it.
//!
//! The code depends only on the number of colours, so it holds however the rules change. The price is
//! a probe for each cell, where a circuit does hundreds of cells at once.

use std::array::from_fn;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId;

use super::mask_loop::{for_each_cell, window_offset};
use crate::codegen::Unit;
use crate::codegen::memory::TRUSTED;
use crate::runtime::base::fault::Fault;
use crate::runtime::gather::{CENTRE, Colour, HASH_FACTOR, Packing, VACANT};
use crate::runtime::plane::square::cell_bytes;

const FILL_BYTES: i32 = size_of::<Colour>() as i32;

/// Defines the kernel for a number of `colours`. The runtime's `gather::Kernel::Lookup` gives its parameters.
pub fn define(unit: &mut Unit<'_>, colours: u32) -> Result<FuncId, Fault> {
    let (packing, size) = (Packing::new(colours), cell_bytes(colours) as i32);
    let cell_type = if size == 1 { I8 } else { I32 };
    unit.function("lookup", &unit.signature(&[I64; 8], &[]), |_, builder, parameters| {
        let &[old, new, mask, rows, fills, new_fills, slots, shift] = parameters else {
            unreachable!("there are eight")
        };
        let ones = builder.ins().iconst(I64, -1);
        let table = Slots { start: slots, shift, mask: builder.ins().ushr(ones, shift) };
        let load_fills = |builder: &mut FunctionBuilder<'_>, row| {
            let offset = builder.ins().imul_imm_s(row, i64::from(FILL_BYTES));
            let [before, after] = [fills, new_fills].map(|fills| builder.ins().iadd(fills, offset));
            let around = [-1, 0, 1].map(|row| builder.ins().uload32(TRUSTED, before, row * FILL_BYTES));
            (
                pack(builder, packing, &from_fn(|cell| around[cell / 3])),
                around[1],
                builder.ins().uload32(TRUSTED, after, 0),
            )
        };
        for_each_cell(builder, [mask, rows], load_fills, |builder, (packed_fills, fill, new_fill), index| {
            let offset = builder.ins().imul_imm_s(index, i64::from(size));
            let (from, to) = (builder.ins().iadd(old, offset), builder.ins().iadd(new, offset));
            let differences = from_fn(|cell| {
                let narrow = builder.ins().load(cell_type, TRUSTED, from, window_offset(cell) * size);
                builder.ins().uextend(I64, narrow)
            });
            // Packing commutes with XOR, so the fills are packed once for the whole row.
            let packed = pack(builder, packing, &differences).into_iter().zip(packed_fills);
            let key: Vec<_> = packed.map(|(cells, fills)| builder.ins().bxor(cells, fills)).collect();
            let colour = builder.ins().bxor(differences[CENTRE], fill);
            let outcome = look_up(builder, &table, &key, colour);
            let difference = builder.ins().bxor(outcome, new_fill);
            let narrow = builder.ins().ireduce(cell_type, difference);
            builder.ins().store(TRUSTED, narrow, to, 0);
            let is_new_colour = builder.ins().icmp(IntCC::NotEqual, outcome, colour);
            let is_new_difference = builder.ins().icmp(IntCC::NotEqual, difference, differences[CENTRE]);
            builder.ins().bor(is_new_colour, is_new_difference)
        });
        builder.ins().return_(&[]);
    })
}

/// A gathered table, as values in the kernel.
struct Slots {
    start: Value,
    shift: Value,
    /// One less than the number of slots.
    mask: Value,
}

/// The words of a packed window.
fn pack(builder: &mut FunctionBuilder<'_>, packing: Packing, window: &[Value; 9]) -> Vec<Value> {
    let word = |cells: &[Value]| {
        cells[1..].iter().fold(cells[0], |word, &cell| {
            let shifted = builder.ins().ishl_imm_s(word, i64::from(packing.bits));
            builder.ins().bor(shifted, cell)
        })
    };
    window.chunks(packing.cells).map(word).collect()
}

/// The outcome of the window whose packed words are `key`, and whose middle cell has the colour `centre`.
fn look_up(builder: &mut FunctionBuilder<'_>, table: &Slots, key: &[Value], centre: Value) -> Value {
    let [probe, collision, done] = [(); 3].map(|()| builder.create_block());
    let zero = builder.ins().iconst(I64, 0);
    let hash = key.iter().fold(zero, |hash, &word| {
        let mixed = builder.ins().bxor(hash, word);
        builder.ins().imul_imm_s(mixed, HASH_FACTOR as i64)
    });
    let first = builder.ins().ushr(hash, table.shift);
    builder.ins().jump(probe, &[first.into()]);

    builder.switch_to_block(probe);
    let index = builder.append_block_param(probe, I64);
    let offset = builder.ins().imul_imm_s(index, 8 * (key.len() as i64 + 1));
    let slot = builder.ins().iadd(table.start, offset);
    let stored: Vec<_> = (0..key.len() as i32).map(|word| builder.ins().load(I64, TRUSTED, slot, 8 * word)).collect();
    let difference = key.iter().zip(&stored).fold(zero, |any, (&ours, &theirs)| {
        let difference = builder.ins().bxor(ours, theirs);
        builder.ins().bor(any, difference)
    });
    // Whether a cell has a rule is hard to predict, so the only branch is for a slot of another window.
    let is_taken = builder.ins().icmp_imm_s(IntCC::NotEqual, stored[0], VACANT as i64);
    let is_other = builder.ins().icmp_imm_s(IntCC::NotEqual, difference, 0);
    let is_collision = builder.ins().band(is_taken, is_other);
    builder.ins().brif(is_collision, collision, &[], done, &[]);

    builder.switch_to_block(collision);
    builder.set_cold_block(collision);
    let next = builder.ins().iadd_imm_s(index, 1);
    let next = builder.ins().band(next, table.mask);
    builder.ins().jump(probe, &[next.into()]);

    builder.switch_to_block(done);
    let outcome = builder.ins().uload32(TRUSTED, slot, 8 * key.len() as i32);
    builder.ins().select(is_taken, outcome, centre)
}
