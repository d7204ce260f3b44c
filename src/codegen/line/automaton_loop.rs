//! The general kernel for an automaton whose transitions all fit in a table.
//!
//! One load gives both the next state and the cell's new symbol. Each load waits for the one before, so
//! the cells are cut into several streams that run in step. The price is that each stream first reads a
//! window's worth of cells to find its state.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId;

use super::loops::{counted_loop, load_cell, store_cell};
use super::rules::LineRules;
use crate::codegen::Unit;
use crate::codegen::memory::{PRESENT, element};
use crate::ir::automaton::Automaton;
use crate::runtime::base::fault::Fault;

/// As many as x86-64 has registers for.
const STREAMS: usize = 4;

/// An entry is 32 bits: the next state above the new symbol.
const SYMBOL_BITS: u32 = 8;

/// A table may have this many entries, or [`ENTRIES_PER_STATE`] if that is more.
const MOST_ENTRIES: usize = 1 << 22;
const ENTRIES_PER_STATE: usize = 8;

/// Whether the kernel can run an automaton with that many `states`, with a table of a reasonable size.
pub fn fits(rules: &LineRules, states: usize) -> bool {
    rules.shape.cell_bytes() == 1
        && states <= 1 << (32 - SYMBOL_BITS)
        && states * rules.shape.symbols as usize <= MOST_ENTRIES.max(ENTRIES_PER_STATE * states)
}

/// Defines the kernel.
pub fn define(unit: &mut Unit<'_>, rules: &LineRules, automaton: &Automaton) -> Result<FuncId, Fault> {
    let entries = unit.data(lay_out(rules, automaton))?;
    unit.function("automaton_loop", &unit.signature(&[I64, I64], &[]), |unit, builder, parameters| {
        let (cells, count, entries) = (parameters[0], parameters[1], unit.address_of(builder, entries));
        let step = |builder: &mut FunctionBuilder<'_>, address: Value, state: Value, writes: bool| {
            let cell = load_cell(builder, 1, address, 0);
            let column = builder.ins().imul_imm_s(cell, 4 * automaton.states.len() as i64);
            let column = builder.ins().iadd(entries, column);
            let entry = element(builder, column, state, 4);
            let entry = builder.ins().uload32(PRESENT, entry, 0);
            if writes {
                store_cell(builder, 1, entry, address, 0);
            }
            builder.ins().ushr_imm_s(entry, i64::from(SYMBOL_BITS))
        };
        let length = builder.ins().ushr_imm_s(count, i64::from(STREAMS.ilog2()));
        let offsets: Vec<_> = (0..STREAMS as i64).map(|stream| builder.ins().imul_imm_s(length, stream)).collect();
        let context = builder.ins().iadd_imm_s(cells, -(rules.shape.reach as i64));
        let first_end = builder.ins().iadd(cells, length);
        let mut states = vec![builder.ins().iconst(I64, 0); STREAMS];
        for (from, to, writes) in [(context, cells, false), (cells, first_end, true)] {
            (_, states) = counted_loop(builder, (from, to, 1), &states, |builder, address, states| {
                let streams = offsets.iter().zip(states).map(|(&offset, &state)| {
                    let address = builder.ins().iadd(address, offset);
                    step(builder, address, state, writes)
                });
                streams.collect()
            });
        }
        // The last stream goes on through the cells that were left over.
        let (rest, end) = (builder.ins().iadd(first_end, offsets[STREAMS - 1]), builder.ins().iadd(cells, count));
        counted_loop(builder, (rest, end, 1), &states[STREAMS - 1..], |builder, address, state| {
            vec![step(builder, address, state[0], true)]
        });
        builder.ins().return_(&[]);
    })
}

/// The entries, by symbol and then by state, so that symbols which never occur stay out of the cache.
fn lay_out(rules: &LineRules, automaton: &Automaton) -> Vec<u8> {
    let states = &automaton.states;
    let mut bytes = Vec::with_capacity(4 * states.len() * rules.shape.symbols as usize);
    let mut successors = vec![0; states.len()];
    for symbol in 0..rules.shape.symbols {
        successors[0] = 0;
        for (index, state) in states.iter().enumerate() {
            let child = automaton.children(index).find(|&child| states[child].label == symbol);
            let next = child.map_or(successors[state.fallback as usize], |child| child as u32);
            successors[index] = next;
            let writes = if rules.reads_own_cell { states[next as usize].writes } else { state.writes };
            bytes.extend((next << SYMBOL_BITS | writes.unwrap_or(symbol)).to_le_bytes());
        }
    }
    bytes
}
