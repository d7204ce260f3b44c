//! The optimised tape kernel: a block of code for each state, with head and budget in registers.
//!
//! The state is the program counter, so the branch predictor runs ahead where a table loop would wait
//! for loads. Cells that one step read or wrote and the next will read are folded in too: there is a
//! block for each state *and* what is known of its window, and only the unknown cells are loaded.
//!
//! The price is compile time, which grows faster than the table does, so large tables are declined.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_frontend::{FunctionBuilder, Switch};
use cranelift_module::FuncId;
use rustc_hash::FxHashMap;

use super::registers::{load_registers, store_and_return};
use super::rules::Rules;
use crate::codegen::Unit;
use crate::codegen::memory::TRUSTED;
use crate::runtime::base::fault::Fault;
use crate::runtime::tape::HALTED;

/// The most actions and writes, together, that get code of their own.
const MAX_SIZE: usize = 8_000;

/// A state, and each cell of its window that is known on entry.
type BlockKey = (u32, Vec<Option<u8>>);

/// Defines the kernel, unless the table is too large.
pub fn define(unit: &mut Unit<'_>, rules: &Rules) -> Result<Option<FuncId>, Fault> {
    if rules.table.actions.iter().map(|action| 1 + action.writes.len()).sum::<usize>() > MAX_SIZE {
        return Ok(None);
    }
    let defined = unit.function("state_blocks", &unit.signature(&[I64], &[]), |_, builder, parameters| {
        let mut emitter =
            Emitter { builder, rules, registers: parameters[0], blocks: FxHashMap::default(), pending: Vec::new() };
        emitter.enter();
        while let Some((key, block)) = emitter.pending.pop() {
            emitter.fill(&key, block);
        }
    });
    defined.map(Some)
}

struct Emitter<'a, 'f> {
    builder: &'a mut FunctionBuilder<'f>,
    rules: &'a Rules,
    registers: Value,
    /// Each takes the head and the budget. Frontend variables would make compile time quadratic.
    blocks: FxHashMap<BlockKey, Block>,
    pending: Vec<(BlockKey, Block)>,
}

impl Emitter<'_, '_> {
    /// Jumps to the state that the registers name, knowing nothing of the window.
    fn enter(&mut self) {
        let [head, budget, state] = load_registers(self.builder, self.registers);
        let entries: Vec<_> = (0..self.rules.table.states()).map(|_| self.builder.create_block()).collect();
        let mut switch = Switch::new();
        (1..).zip(&entries[1..]).for_each(|(state, &entry)| switch.set_entry(state, entry));
        switch.emit(self.builder, state, entries[0]);
        for (state, entry) in (0..).zip(entries) {
            self.builder.switch_to_block(entry);
            let block = self.block_for((state, vec![None; self.rules.table.width as usize]));
            self.builder.ins().jump(block, &[head.into(), budget.into()]);
        }
    }

    fn block_for(&mut self, key: BlockKey) -> Block {
        *self.blocks.entry(key).or_insert_with_key(|key| {
            let block = self.builder.create_block();
            self.builder.append_block_param(block, I64);
            self.builder.append_block_param(block, I64);
            self.pending.push((key.clone(), block));
            block
        })
    }

    fn fill(&mut self, (state, known): &BlockKey, block: Block) {
        self.builder.switch_to_block(block);
        let (head, budget) = (self.builder.block_params(block)[0], self.builder.block_params(block)[1]);
        self.read_window(*state, known.clone(), head, budget);
    }

    /// Branches on each unknown cell in turn. Compares predict better than a jump table does.
    fn read_window(&mut self, state: u32, mut known: Vec<Option<u8>>, head: Value, budget: Value) {
        let Some(place) = known.iter().position(Option::is_none) else {
            return self.act(state, &known.into_iter().flatten().collect::<Vec<_>>(), head, budget);
        };
        let cell = self.builder.ins().uload8(I32, TRUSTED, head, self.rules.window.start() + place as i32);
        let last = (self.rules.table.symbols - 1) as u8;
        for symbol in (1..=last).rev() {
            let [found, other] = [(); 2].map(|()| self.builder.create_block());
            let is_found = self.builder.ins().icmp_imm_s(IntCC::Equal, cell, i64::from(symbol));
            self.builder.ins().brif(is_found, found, &[], other, &[]);
            self.builder.switch_to_block(found);
            known[place] = Some(symbol);
            self.read_window(state, known.clone(), head, budget);
            self.builder.switch_to_block(other);
        }
        known[place] = Some(0);
        self.read_window(state, known, head, budget);
    }

    /// Does the action for a window that holds `cells`.
    fn act(&mut self, state: u32, cells: &[u8], head: Value, budget: Value) {
        let Rules { window, table } = self.rules;
        let action = table.action(state, cells);
        for &(offset, symbol) in &action.writes {
            let symbol = self.builder.ins().iconst(I8, i64::from(symbol));
            self.builder.ins().store(TRUSTED, symbol, head, offset);
        }
        let head = self.builder.ins().iadd_imm_s(head, i64::from(action.shift));
        let budget = self.builder.ins().iadd_imm_s(budget, -1);
        if let Some(next) = action.next {
            let facts: Vec<_> =
                action.writes.iter().copied().chain(window.clone().zip(cells.iter().copied())).collect();
            let known_at = |offset| facts.iter().find(|fact| fact.0 == offset + action.shift).map(|fact| fact.1);
            let (next, exit) =
                (self.block_for((next, window.clone().map(known_at).collect())), self.builder.create_block());
            self.builder.ins().brif(budget, next, &[head.into(), budget.into()], exit, &[]);
            // An exit shared by all states would also make compile time quadratic.
            self.builder.set_cold_block(exit);
            self.builder.switch_to_block(exit);
        }
        let state = self.builder.ins().iconst(I32, i64::from(action.next.unwrap_or(HALTED)));
        store_and_return(self.builder, self.registers, [head, budget, state]);
    }
}
