//! The kernel that starts a program with very many search strings, whose automaton would take long to build.
//!
//! It hashes the end of each window at every length that a string has, and compares the strings in that
//! bucket. Its table takes one pass over the rules. The price is that a cell costs as much as its window is long.

use std::collections::BTreeSet;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId;

use super::loops::{counted_loop, load_cell, store_cell};
use super::rules::LineRules;
use crate::codegen::Unit;
use crate::codegen::memory::{PRESENT, element};
use crate::ir::strings::Strings;
use crate::runtime::base::fault::Fault;

/// A string's hash starts at this. For each cell, last first, the cell is added and the sum is multiplied by it.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A record is the string's length and its symbol, as 32-bit words, and then its cells.
const SYMBOL: i32 = 4;
const CELLS: i64 = 8;

/// The lengths that the strings have.
pub fn lengths(strings: &Strings) -> BTreeSet<u32> {
    let mut lengths = BTreeSet::new();
    lengths.extend(strings.rules.iter().map(|rule| rule.search.len() as u32));
    lengths
}

/// Defines the kernel.
pub fn define(unit: &mut Unit<'_>, rules: &LineRules, strings: &Strings) -> Result<FuncId, Fault> {
    let (size, lengths) = (rules.shape.cell_bytes(), lengths(strings));
    let shift = 63 - strings.rules.len().max(1).ilog2();
    let (bounds, members, records) = lay_out(strings, size, shift);
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect();
    let lengths = Vec::from_iter(lengths);
    let data =
        [unit.data(words(&lengths))?, unit.data(words(&bounds))?, unit.data(words(&members))?, unit.data(records)?];
    unit.function("hashed_loop", &unit.signature(&[I64, I64], &[]), |unit, builder, parameters| {
        let [first_length, bounds, members, records] = data.map(|data| unit.address_of(builder, data));
        let lengths_end = builder.ins().iadd_imm_s(first_length, 4 * lengths.len() as i64);
        let [zero, multiplier] = [0, MULTIPLIER as i64].map(|value| builder.ins().iconst(I64, value));
        // Going from right to left, a cell is rewritten only after every window that it is in.
        counted_loop(builder, (zero, parameters[1], 1), &[], |builder, done, _| {
            let index = builder.ins().isub(parameters[1], done);
            let after = element(builder, parameters[0], index, size);
            let window_end = builder.ins().iadd_imm_s(after, if rules.reads_own_cell { 0 } else { -(size as i64) });
            let first = [multiplier, zero, load_cell(builder, size, after, -1)];
            let (_, last) =
                counted_loop(builder, (first_length, lengths_end, 4), &first, |builder, length, carried| {
                    let length = builder.ins().uload32(PRESENT, length, 0);
                    let (_, hash) =
                        counted_loop(builder, (carried[1], length, 1), &carried[..1], |builder, back, hash| {
                            let cell = cells_before(builder, window_end, back, size);
                            let cell = load_cell(builder, size, cell, -1);
                            let sum = builder.ins().iadd(hash[0], cell);
                            vec![builder.ins().imul(sum, multiplier)]
                        });
                    let bucket = builder.ins().ushr_imm_s(hash[0], i64::from(shift));
                    let bucket = element(builder, bounds, bucket, 4);
                    let [from, to] = [0, 4].map(|offset| builder.ins().uload32(PRESENT, bucket, offset));
                    let string = cells_before(builder, window_end, length, size);
                    let (_, symbol) = counted_loop(builder, (from, to, 1), &carried[2..], |builder, member, symbol| {
                        let member = element(builder, members, member, 4);
                        let offset = builder.ins().uload32(PRESENT, member, 0);
                        let record = builder.ins().iadd(records, offset);
                        let differs = difference(builder, record, string, length, size);
                        let written = builder.ins().uload32(PRESENT, record, SYMBOL);
                        vec![builder.ins().select(differs, symbol[0], written)]
                    });
                    vec![hash[0], length, symbol[0]]
                });
            store_cell(builder, size, last[2], after, -1);
            Vec::new()
        });
        builder.ins().return_(&[]);
    })
}

/// The address that is `count` cells before `address`.
fn cells_before(builder: &mut FunctionBuilder<'_>, address: Value, count: Value, size: usize) -> Value {
    let back = builder.ins().ineg(count);
    element(builder, address, back, size)
}

/// A value that is 0 only if `record` is for the `length` cells at `string`.
fn difference(builder: &mut FunctionBuilder<'_>, record: Value, string: Value, length: Value, size: usize) -> Value {
    let (own_length, zero) = (builder.ins().uload32(PRESENT, record, 0), builder.ins().iconst(I64, 0));
    let (first, cells) = (builder.ins().bxor(own_length, length), builder.ins().iadd_imm_s(record, CELLS));
    let is_as_long = builder.ins().icmp(IntCC::Equal, own_length, length);
    let count = builder.ins().select(is_as_long, length, zero);
    let (_, all) = counted_loop(builder, (zero, count, 1), &[first], |builder, index, so_far| {
        let [wanted, found] = [cells, string].map(|start| {
            let address = element(builder, start, index, size);
            load_cell(builder, size, address, 0)
        });
        let bits = builder.ins().bxor(wanted, found);
        vec![builder.ins().bor(so_far[0], bits)]
    });
    all[0]
}

/// Where each bucket's members start, the members as offsets of records, and the records.
fn lay_out(strings: &Strings, size: usize, shift: u32) -> (Vec<u32>, Vec<u32>, Vec<u8>) {
    let mut bounds = vec![0; (1 << (64 - shift)) + 1];
    let mut records = Vec::with_capacity(CELLS as usize * strings.rules.len() + size * strings.cells());
    let mut places = Vec::with_capacity(strings.rules.len());
    for rule in strings.rules.iter() {
        let mix = |hash: u64, &cell: &u32| hash.wrapping_add(cell.into()).wrapping_mul(MULTIPLIER);
        let bucket = (rule.search.iter().rev().fold(MULTIPLIER, mix) >> shift) as u32;
        bounds[bucket as usize] += 1;
        places.push((bucket, records.len() as u32));
        records.extend([rule.search.len() as u32, rule.symbol].map(u32::to_le_bytes).as_flattened());
        match size {
            1 => records.extend(rule.search.iter().map(|&cell| cell as u8)),
            _ => records.extend(rule.search.iter().flat_map(|cell| cell.to_le_bytes())),
        }
    }
    (1..bounds.len()).for_each(|bucket| bounds[bucket] += bounds[bucket - 1]);
    let mut members = vec![0; places.len()];
    for (bucket, offset) in places {
        bounds[bucket as usize] -= 1;
        members[bounds[bucket as usize] as usize] = offset;
    }
    (bounds, members, records)
}
