//! The kernel of last resort: an automaton that searches a state's children, and falls back if none fits.
//!
//! Its data grows only with the number of states, whatever the alphabet. The price is a binary search,
//! and on average at most one fallback, for each cell.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId;

use super::loops::{counted_loop, entry_or_cell, load_cell, store_cell, unchanged};
use super::rules::LineRules;
use crate::codegen::Unit;
use crate::codegen::memory::{PRESENT, element};
use crate::ir::automaton::Automaton;
use crate::runtime::base::fault::Fault;

/// A state is four 32-bit words, at these offsets. One more state ends the children of the last.
const STATE_BYTES: usize = 16;
const LABEL: i32 = 0;
const FIRST_CHILD: i32 = 4;
const FALLBACK: i32 = 8;
const WRITES: i32 = 12;

/// Defines the kernel.
pub fn define(unit: &mut Unit<'_>, rules: &LineRules, automaton: &Automaton) -> Result<FuncId, Fault> {
    let size = rules.shape.cell_bytes();
    let words = automaton
        .states
        .iter()
        .flat_map(|state| [state.label, state.first_child, state.fallback, state.writes.unwrap_or(unchanged(size))]);
    let states = unit.data(words.chain([0, automaton.states.len() as u32]).flat_map(u32::to_le_bytes).collect())?;
    unit.function("sparse_loop", &unit.signature(&[I64, I64], &[]), |unit, builder, parameters| {
        let (cells, states) = (parameters[0], unit.address_of(builder, states));
        let context = builder.ins().iadd_imm_s(cells, -((rules.shape.reach * size) as i64));
        let end = element(builder, cells, parameters[1], size);
        let mut state = vec![builder.ins().iconst(I64, 0)];
        for (from, to, writes) in [(context, cells, false), (cells, end, true)] {
            (_, state) = counted_loop(builder, (from, to, size as i64), &state, |builder, address, state| {
                let cell = load_cell(builder, size, address, 0);
                let next = transition(builder, states, state[0], cell);
                if writes {
                    let entry = field(builder, states, if rules.reads_own_cell { next } else { state[0] }, WRITES);
                    let symbol = entry_or_cell(builder, size, entry, cell);
                    store_cell(builder, size, symbol, address, 0);
                }
                vec![next]
            });
        }
        builder.ins().return_(&[]);
    })
}

fn field(builder: &mut FunctionBuilder<'_>, states: Value, state: Value, offset: i32) -> Value {
    let address = element(builder, states, state, STATE_BYTES);
    builder.ins().uload32(PRESENT, address, offset)
}

/// The state after reading `cell` in `start`. This is [`Automaton::next`] as generated code.
fn transition(builder: &mut FunctionBuilder<'_>, states: Value, start: Value, cell: Value) -> Value {
    let [attempt, search, probe, narrow, fall_back, done] = [(); 6].map(|()| builder.create_block());
    let [state, low, high, next] = [attempt, search, search, done].map(|block| builder.append_block_param(block, I64));
    builder.ins().jump(attempt, &[start.into()]);

    builder.switch_to_block(attempt);
    let children = [FIRST_CHILD, FIRST_CHILD + STATE_BYTES as i32].map(|at| field(builder, states, state, at).into());
    builder.ins().jump(search, &children);

    builder.switch_to_block(search);
    let has_candidates = builder.ins().icmp(IntCC::UnsignedLessThan, low, high);
    builder.ins().brif(has_candidates, probe, &[], fall_back, &[]);

    builder.switch_to_block(probe);
    let sum = builder.ins().iadd(low, high);
    let middle = builder.ins().ushr_imm_s(sum, 1);
    let label = field(builder, states, middle, LABEL);
    let fits = builder.ins().icmp(IntCC::Equal, label, cell);
    builder.ins().brif(fits, done, &[middle.into()], narrow, &[]);

    builder.switch_to_block(narrow);
    let is_later = builder.ins().icmp(IntCC::UnsignedLessThan, label, cell);
    let above = builder.ins().iadd_imm_s(middle, 1);
    let half = [(above, low), (high, middle)].map(|(later, earlier)| builder.ins().select(is_later, later, earlier));
    builder.ins().jump(search, &half.map(Into::into));

    builder.switch_to_block(fall_back);
    let fallback = field(builder, states, state, FALLBACK);
    builder.ins().brif(state, attempt, &[fallback.into()], done, &[state.into()]);

    builder.switch_to_block(done);
    next
}
