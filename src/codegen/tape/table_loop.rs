//! The baseline tape kernel: a loop over the table, which is laid out as data.
//!
//! Its code is the same size for any number of states, so it compiles at once. The price is that each
//! step waits for two loads, the second depending on the first.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId;

use super::registers::{load_registers, store_and_return};
use super::rules::Rules;
use crate::codegen::Unit;
use crate::codegen::memory::{TRUSTED, element};
use crate::runtime::base::fault::Fault;
use crate::runtime::tape::HALTED;

/// An entry is four 32-bit words: the next state, the move, the symbol to leave under the head, and
/// where its other writes start.
const ENTRY_BYTES: usize = 16;
const NEXT: i32 = 0;
const SHIFT: i32 = 4;
const SYMBOL: i32 = 8;
const OTHER_WRITES: i32 = 12;

/// Another write is two words, an offset and a symbol. Offset 0 ends a list.
const WRITE_BYTES: usize = 8;

/// Defines the kernel.
pub fn define(unit: &mut Unit<'_>, rules: &Rules) -> Result<FuncId, Fault> {
    let (entries, other_writes) = lay_out(rules);
    let has_other_writes = other_writes.len() > 2;
    let mut words = |words: Vec<u32>| unit.data(words.into_iter().flat_map(u32::to_le_bytes).collect());
    let (entries, other_writes) = (words(entries)?, words(other_writes)?);
    unit.function("table_loop", &unit.signature(&[I64], &[]), |unit, builder, parameters| {
        let registers = parameters[0];
        let (entries, other_writes) = (unit.address_of(builder, entries), unit.address_of(builder, other_writes));
        let [step, go_on, exit] = [(); 3].map(|()| builder.create_block());
        let start = load_registers(builder, registers);
        builder.ins().jump(step, &start.map(Into::into));

        builder.switch_to_block(step);
        let [head, budget, state] = [I64, I64, I32].map(|kind| builder.append_block_param(step, kind));
        let mut index = builder.ins().uextend(I64, state);
        for offset in rules.window.clone() {
            let cell = builder.ins().uload8(I64, TRUSTED, head, offset);
            let scaled = builder.ins().imul_imm_s(index, i64::from(rules.table.symbols));
            index = builder.ins().iadd(scaled, cell);
        }
        let entry = element(builder, entries, index, ENTRY_BYTES);
        let symbol = builder.ins().load(I8, TRUSTED, entry, SYMBOL);
        builder.ins().store(TRUSTED, symbol, head, 0);
        if has_other_writes {
            let first = builder.ins().uload32(TRUSTED, entry, OTHER_WRITES);
            let first = element(builder, other_writes, first, WRITE_BYTES);
            write_list(builder, head, first);
        }
        let shift = builder.ins().sload32(TRUSTED, entry, SHIFT);
        let head = builder.ins().iadd(head, shift);
        let budget = builder.ins().iadd_imm_s(budget, -1);
        let state = builder.ins().load(I32, TRUSTED, entry, NEXT);
        let has_halted = builder.ins().icmp_imm_s(IntCC::Equal, state, i64::from(HALTED as i32));
        builder.ins().brif(has_halted, exit, &[], go_on, &[]);

        builder.switch_to_block(go_on);
        builder.ins().brif(budget, step, &[head.into(), budget.into(), state.into()], exit, &[]);

        builder.switch_to_block(exit);
        store_and_return(builder, registers, [head, budget, state]);
    })
}

/// Does the writes from `first` to the end of their list.
fn write_list(builder: &mut FunctionBuilder<'_>, head: Value, first: Value) {
    let [test, write, done] = [(); 3].map(|()| builder.create_block());
    builder.ins().jump(test, &[first.into()]);

    builder.switch_to_block(test);
    let item = builder.append_block_param(test, I64);
    let offset = builder.ins().sload32(TRUSTED, item, 0);
    builder.ins().brif(offset, write, &[], done, &[]);

    builder.switch_to_block(write);
    let (symbol, cell) = (builder.ins().load(I8, TRUSTED, item, 4), builder.ins().iadd(head, offset));
    builder.ins().store(TRUSTED, symbol, cell, 0);
    let next = builder.ins().iadd_imm_s(item, WRITE_BYTES as i64);
    builder.ins().jump(test, &[next.into()]);

    builder.switch_to_block(done);
}

/// The entries, and the lists of other writes, the first of which is empty.
fn lay_out(Rules { window, table }: &Rules) -> (Vec<u32>, Vec<u32>) {
    let (mut entries, mut lists) = (Vec::new(), vec![0, 0]);
    for (index, action) in table.actions.iter().enumerate() {
        let mut under_head = table.window_of(index)[window.start().unsigned_abs() as usize];
        let start = lists.len();
        for &(offset, symbol) in &action.writes {
            match offset {
                0 => under_head = symbol,
                _ => lists.extend([offset as u32, symbol.into()]),
            }
        }
        let list = if lists.len() == start { 0 } else { start / 2 };
        if list != 0 {
            lists.extend([0, 0]);
        }
        entries.extend([action.next.unwrap_or(HALTED), action.shift as u32, under_head.into(), list as u32]);
    }
    (entries, lists)
}
