//! The walking kernel as one loop over a dense table, for a head that reads and writes only the cell that it is on.
//!
//! Branches on that cell would be mispredicted about half the time in a chaotic run, and their code would grow with the
//! table. This loop has neither cost. Its speed is set by a chain of three instructions: load the symbol, load how many
//! bytes the head moves for it, and add those to the head's address.
//!
//! Those byte counts depend on the buffer's width. So the kernel keeps them in its scratch memory, and works them out
//! again when the width has changed.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId;

use super::cursor::CELL_BYTES;
use super::registers::COUNTERS;
use crate::codegen::Unit;
use crate::codegen::memory::TRUSTED;
use crate::ir::walk::{Action, Class, Offset, Source, Symbol, WalkRow};
use crate::runtime::base::fault::Fault;
use crate::runtime::walker::Registers;

/// The most entries. A larger table is left to branches, which test many symbols at once.
const MAX_ENTRIES: usize = 1 << 20;

/// What the head does for one state and symbol.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Entry {
    /// Bytes from this state's first entry to the next state's.
    next: i32,
    write: Symbol,
    dx: i8,
    dy: i8,
}

/// An entry and a word of scratch memory have this same size, so one offset finds both.
const ENTRY_BYTES: i64 = size_of::<Entry>() as i64;

/// An entry for each state and then each symbol.
pub struct HeadTable {
    symbols: usize,
    entries: Vec<Entry>,
}

impl HeadTable {
    /// Tabulates the rows of `states`, unless one of them does something that the loop cannot.
    pub fn new(states: &[Vec<WalkRow<Action>>], symbols: usize) -> Option<Self> {
        let mut entries = vec![Entry::default(); Some(states.len() * symbols).filter(|&count| count <= MAX_ENTRIES)?];
        for ((state, rows), entries) in (0..).zip(states).zip(entries.chunks_mut(symbols)) {
            // Earlier rows take precedence, so they are written last.
            for WalkRow { tests, then } in rows.iter().rev() {
                let Action { print: None, writes, shift, push: None, next, halts: false } = then else { return None };
                let write = match writes[..] {
                    [] => None,
                    [(Offset::HERE, Source::Symbol(symbol))] => Some(symbol),
                    _ => return None,
                };
                let Class { first, last } = tests.iter().try_fold(Class::ANY, |Class { first, last }, test| {
                    let both = Class { first: first.max(test.class.first), last: last.min(test.class.last) };
                    (test.at == Offset::HERE).then_some(both)
                })?;
                let next = (*next as i32 - state) * (symbols as i64 * ENTRY_BYTES) as i32;
                let (dx, dy) = (i8::try_from(shift.x).ok()?, i8::try_from(shift.y).ok()?);
                for (symbol, entry) in (first..=last).zip(entries.iter_mut().skip(first.into())) {
                    *entry = Entry { next, write: write.unwrap_or(symbol), dx, dy };
                }
            }
        }
        Some(Self { symbols, entries })
    }

    /// The scratch memory holds each entry's move in bytes, and then the bytes in a row that those were worked out for.
    pub fn scratch_words(&self) -> usize {
        self.entries.len() + 1
    }

    /// The entries as they lie in memory. Every supported target is little-endian.
    fn bytes(&self) -> Vec<u8> {
        let bytes = |&Entry { next, write, dx, dy }: &Entry| {
            (u64::from(next as u32) | u64::from(write) << 32 | u64::from(dx as u8) << 48 | u64::from(dy as u8) << 56)
                .to_le_bytes()
        };
        self.entries.iter().flat_map(bytes).collect()
    }
}

/// Defines the kernel. It always returns with the event `Paused`.
pub fn define(unit: &mut Unit<'_>, table: &HeadTable) -> Result<FuncId, Fault> {
    let data = unit.data(table.bytes())?;
    unit.function("table_walk", &unit.signature(&[I64], &[]), |unit, builder, parameters| {
        let (registers, entries) = (parameters[0], unit.address_of(builder, data));
        let moves = update_moves(builder, registers, entries, table.entries.len() as i64 * ENTRY_BYTES);
        walk(builder, registers, entries, moves, table.symbols as i64 * ENTRY_BYTES);
    })
}

fn load(builder: &mut FunctionBuilder<'_>, registers: Value, offset: usize) -> Value {
    builder.ins().load(I64, TRUSTED, registers, offset as i32)
}

/// The `dx` and `dy` of the entry at an address.
fn load_move(builder: &mut FunctionBuilder<'_>, entry: Value) -> [Value; 2] {
    [offset_of!(Entry, dx), offset_of!(Entry, dy)]
        .map(|offset| builder.ins().sload8(I64, TRUSTED, entry, offset as i32))
}

/// Fills the scratch memory, unless it is right for this buffer already. Gives its address.
fn update_moves(builder: &mut FunctionBuilder<'_>, registers: Value, entries: Value, table_bytes: i64) -> Value {
    let [moves, row_bytes] = [offset_of!(Registers, scratch), offset_of!(Registers, row_bytes)]
        .map(|offset| load(builder, registers, offset));
    let [fill, ready] = [(); 2].map(|()| builder.create_block());
    let last_row_bytes = builder.ins().load(I64, TRUSTED, moves, table_bytes as i32);
    builder.ins().store(TRUSTED, row_bytes, moves, table_bytes as i32);
    let (is_ready, end) =
        (builder.ins().icmp(IntCC::Equal, last_row_bytes, row_bytes), builder.ins().iconst(I64, table_bytes));
    builder.ins().brif(is_ready, ready, &[], fill, &[end.into()]);

    let end = builder.append_block_param(fill, I64);
    builder.switch_to_block(fill);
    let offset = builder.ins().iadd_imm_s(end, -ENTRY_BYTES);
    let (entry, word) = (builder.ins().iadd(entries, offset), builder.ins().iadd(moves, offset));
    let [dx, dy] = load_move(builder, entry);
    let (across, down) = (builder.ins().imul_imm_s(dx, CELL_BYTES), builder.ins().imul(dy, row_bytes));
    let bytes = builder.ins().iadd(across, down);
    builder.ins().store(TRUSTED, bytes, word, 0);
    builder.ins().brif(offset, fill, &[offset.into()], ready, &[]);
    builder.switch_to_block(ready);
    moves
}

/// Emits the loop and the return. Each state has `state_bytes` of `entries`, and as many of `moves`.
fn walk(builder: &mut FunctionBuilder<'_>, registers: Value, entries: Value, moves: Value, state_bytes: i64) {
    let cell = load(builder, registers, offset_of!(Registers, cell));
    let [x, y, budget] = COUNTERS.map(|offset| load(builder, registers, offset));
    let state = builder.ins().uload32(TRUSTED, registers, offset_of!(Registers, state) as i32);
    let offset = builder.ins().imul_imm_s(state, state_bytes);
    let [state_entries, state_moves] = [entries, moves].map(|table| builder.ins().iadd(table, offset));
    let [step, leave] = [(); 2].map(|()| builder.create_block());
    builder.ins().jump(step, &[cell, state_entries, state_moves, x, y, budget].map(Into::into));

    let [cell, state_entries, state_moves, x, y, budget] = [(); 6].map(|()| builder.append_block_param(step, I64));
    builder.switch_to_block(step);
    let symbol = builder.ins().uload16(I64, TRUSTED, cell, 0);
    let offset = builder.ins().ishl_imm_s(symbol, i64::from(ENTRY_BYTES.ilog2()));
    let [entry, word] = [state_entries, state_moves].map(|first| builder.ins().iadd(first, offset));
    let bytes = builder.ins().load(I64, TRUSTED, word, 0);
    let next = builder.ins().sload32(TRUSTED, entry, offset_of!(Entry, next) as i32);
    let [dx, dy] = load_move(builder, entry);
    let write = builder.ins().uload16(I32, TRUSTED, entry, offset_of!(Entry, write) as i32);
    builder.ins().istore16(TRUSTED, write, cell, 0);
    let [cell, state_entries, state_moves, x, y] =
        [(cell, bytes), (state_entries, next), (state_moves, next), (x, dx), (y, dy)]
            .map(|(value, change)| builder.ins().iadd(value, change));
    let budget = builder.ins().iadd_imm_s(budget, -1);
    for (place, beyond, edge) in [
        (x, IntCC::SignedLessThan, offset_of!(Registers, bounds.first.x)),
        (x, IntCC::SignedGreaterThan, offset_of!(Registers, bounds.last.x)),
        (y, IntCC::SignedLessThan, offset_of!(Registers, bounds.first.y)),
        (y, IntCC::SignedGreaterThan, offset_of!(Registers, bounds.last.y)),
    ] {
        let (edge, within) = (load(builder, registers, edge), builder.create_block());
        let is_beyond = builder.ins().icmp(beyond, place, edge);
        builder.ins().brif(is_beyond, leave, &[], within, &[]);
        builder.switch_to_block(within);
    }
    builder.ins().brif(budget, step, &[cell, state_entries, state_moves, x, y, budget].map(Into::into), leave, &[]);

    builder.set_cold_block(leave);
    builder.switch_to_block(leave);
    for (value, offset) in [x, y, budget].into_iter().zip(COUNTERS) {
        builder.ins().store(TRUSTED, value, registers, offset as i32);
    }
    let moves = load(builder, registers, offset_of!(Registers, scratch));
    let offset = builder.ins().isub(state_moves, moves);
    let state = builder.ins().udiv_imm_s(offset, state_bytes);
    builder.ins().istore32(TRUSTED, state, registers, offset_of!(Registers, state) as i32);
    builder.ins().return_(&[]);
}
