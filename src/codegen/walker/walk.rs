//! The walking kernel for any table: branches for each state, with the head's address and coordinates in registers.
//!
//! After a write, it tests the few cells where the rewrite rule could now match, and goes on if it matches nowhere.
//! So it runs whole ticks for as long as only the head changes the plane. Those tests are most of the code, so the
//! *baseline* tier leaves them out and returns after every write.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_frontend::{FunctionBuilder, Switch, Variable};
use cranelift_module::FuncId;
use rustc_hash::FxHashMap;

use super::cursor::{CELL_BYTES, Cursor};
use super::matcher::{Case, Matcher};
use super::registers::COUNTERS;
use super::rewrite::rewrite_cases;
use super::tables::WalkerTables;
use crate::codegen::Unit;
use crate::codegen::memory::TRUSTED;
use crate::ir::walk::{Action, Class, Offset, Source, Test};
use crate::runtime::base::fault::Fault;
use crate::runtime::walker::{Event, Registers};

/// The four ways out of the bounds.
const DIRECTIONS: [Offset; 4] = [Offset::new(1, 0), Offset::new(-1, 0), Offset::new(0, 1), Offset::new(0, -1)];

/// Defines the kernel.
pub fn define(unit: &mut Unit<'_>, tables: &WalkerTables, is_baseline: bool) -> Result<FuncId, Fault> {
    if is_baseline {
        unit.target = unit.target.quick()?;
    }
    unit.function("walk", &unit.signature(&[I64], &[]), |_, builder, parameters| {
        Emitter::new(builder, tables, parameters[0], is_baseline).emit();
    })
}

/// An action, and what is known of the symbols that it writes.
type Leaf = (Action, Vec<Test>);

/// The kernel under construction.
pub struct Emitter<'a, 'f> {
    /// Its function.
    pub builder: &'a mut FunctionBuilder<'f>,
    /// Its tables.
    pub tables: &'a WalkerTables,
    /// Whether it returns after every write.
    pub is_baseline: bool,
    /// The address of the [`Registers`].
    pub registers: Value,
    /// The cells round the head.
    pub matcher: Matcher,
    /// Slides a line along. See [`Emitter::fill_slide`].
    pub slide: Block,
    /// Ends a step whose next state is in the [`Registers`].
    pub resume: Block,
    /// Returns the event that is its parameter, with the state that is in the [`Registers`].
    leave: Block,
    /// As in [`COUNTERS`].
    counters: [Variable; 3],
    /// Where a step of each state starts.
    states: Vec<Block>,
    exits: Vec<((Option<u32>, Event), Block)>,
}

impl<'a, 'f> Emitter<'a, 'f> {
    fn new(
        builder: &'a mut FunctionBuilder<'f>,
        tables: &'a WalkerTables,
        registers: Value,
        is_baseline: bool,
    ) -> Self {
        let [cell, row_bytes] = [offset_of!(Registers, cell), offset_of!(Registers, row_bytes)]
            .map(|offset| builder.ins().load(I64, TRUSTED, registers, offset as i32));
        let counters = COUNTERS.map(|offset| {
            let (variable, value) =
                (builder.declare_var(I64), builder.ins().load(I64, TRUSTED, registers, offset as i32));
            builder.def_var(variable, value);
            variable
        });
        let matcher = Matcher::new(Cursor::new(builder, cell, row_bytes));
        let [slide, resume, leave] = [(); 3].map(|()| builder.create_block());
        for block in [slide; 3] {
            builder.append_block_param(block, I64);
        }
        builder.append_block_param(leave, I32);
        Self {
            builder,
            tables,
            is_baseline,
            registers,
            matcher,
            slide,
            resume,
            leave,
            counters,
            states: Vec::new(),
            exits: Vec::new(),
        }
    }

    fn emit(mut self) {
        let leaves = self.match_states();
        let dispatch = self.builder.create_block();
        self.builder.ins().jump(dispatch, &[]);
        self.fill_dispatch(dispatch);
        for (leaf, block) in &leaves {
            self.builder.switch_to_block(*block);
            self.act(leaf);
        }
        self.fill_slide();

        self.builder.switch_to_block(self.resume);
        let pause = self.exit(None, Event::Paused);
        DIRECTIONS.into_iter().for_each(|direction| self.guard(Offset::HERE, direction, pause));
        let budget = self.builder.use_var(self.counters[2]);
        self.builder.ins().brif(budget, dispatch, &[], pause, &[]);

        self.fill_exits();
        self.matcher.finish(self.builder);
    }

    /// Asks for the branches of each state. Returns the actions that they lead to, each once.
    fn match_states(&mut self) -> Vec<(Leaf, Block)> {
        let (mut blocks, mut leaves) = (FxHashMap::default(), Vec::new());
        for rows in &self.tables.states {
            let cases = rows.iter().map(|row| {
                let written = row.then.writes.iter().map(|&(at, source)| Test { at, class: row.class_of(source) });
                let target = *blocks.entry((row.then.clone(), written.collect())).or_insert_with_key(|leaf: &Leaf| {
                    let block = self.builder.create_block();
                    leaves.push((leaf.clone(), block));
                    block
                });
                Case { tests: row.tests.clone(), target }
            });
            let cases = cases.collect();
            self.states.push(self.matcher.block_for(self.builder, cases));
        }
        leaves
    }

    /// Jumps to the state that the registers name.
    fn fill_dispatch(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        let state = self.builder.ins().load(I32, TRUSTED, self.registers, offset_of!(Registers, state) as i32);
        let mut switch = Switch::new();
        (1..).zip(&self.states[1..]).for_each(|(state, &block)| switch.set_entry(state, block));
        switch.emit(self.builder, state, self.states[0]);
    }

    fn act(&mut self, (action, written): &Leaf) {
        let cursor = self.matcher.cursor;
        if let Some(at) = action.print {
            let (symbol, place) = (cursor.read(self.builder, Source::Cell(at)), offset_of!(Registers, output) as i32);
            let output = self.builder.ins().load(I64, TRUSTED, self.registers, place);
            self.builder.ins().istore16(TRUSTED, symbol, output, 0);
            let output = self.builder.ins().iadd_imm_s(output, CELL_BYTES);
            self.builder.ins().store(TRUSTED, output, self.registers, place);
        }
        let symbols: Vec<_> = action.writes.iter().map(|&(_, source)| cursor.read(self.builder, source)).collect();
        for (&(at, _), symbol) in action.writes.iter().zip(symbols) {
            let address = cursor.address(self.builder, at);
            self.builder.ins().istore16(TRUSTED, symbol, address, 0);
        }
        cursor.shift(self.builder, action.shift);
        for (counter, change) in self.counters.into_iter().zip([action.shift.x, action.shift.y, -1]) {
            if change != 0 {
                let value = self.builder.use_var(counter);
                let value = self.builder.ins().iadd_imm_s(value, change);
                self.builder.def_var(counter, value);
            }
        }
        let next = action.next;
        if action.halts {
            let halt = self.exit(Some(next), Event::Halted);
            self.builder.ins().jump(halt, &[]);
            return;
        }
        if let Some(push) = action.push {
            self.scan_line(push, next);
        }
        if !written.is_empty() {
            if self.is_baseline {
                let wrote = self.exit(Some(next), Event::Wrote);
                self.builder.ins().jump(wrote, &[]);
                return;
            }
            self.check_writes(written, action.shift, next);
        }
        let pause = self.exit(Some(next), Event::Paused);
        towards(action.shift).for_each(|direction| self.guard(Offset::HERE, direction, pause));
        let budget = self.builder.use_var(self.counters[2]);
        self.builder.ins().brif(budget, self.states[next as usize], &[], pause, &[]);
    }

    /// Leaves the kernel if a write is outside the bounds, or makes the rewrite rule match. The head has since moved
    /// by `shift`.
    fn check_writes(&mut self, written: &[Test], shift: Offset, next: u32) {
        let (matched, unmatched) = (self.exit(Some(next), Event::Wrote), self.builder.create_block());
        for write in written.iter().filter(|write| write.class != Class::only(0)) {
            towards(write.at).for_each(|direction| self.guard(write.at - shift, direction, matched));
        }
        let written: Vec<_> = written.iter().map(|write| Test { at: write.at - shift, ..*write }).collect();
        let check =
            self.matcher.block_for(self.builder, rewrite_cases(&self.tables.rewrites, &written, matched, unmatched));
        self.builder.ins().jump(check, &[]);
        self.builder.switch_to_block(unmatched);
    }

    /// The coordinate of the cell at offset `at` along `direction`'s axis, and that of the bounds' edge in that direction.
    pub fn place_and_side(&mut self, at: Offset, direction: Offset) -> (Value, Value) {
        let (counter, offset, side) = match (direction.x, direction.y) {
            (1, _) => (0, at.x, offset_of!(Registers, bounds.last.x)),
            (-1, _) => (0, at.x, offset_of!(Registers, bounds.first.x)),
            (_, 1) => (1, at.y, offset_of!(Registers, bounds.last.y)),
            _ => (1, at.y, offset_of!(Registers, bounds.first.y)),
        };
        let place = self.builder.use_var(self.counters[counter]);
        let place = if offset == 0 { place } else { self.builder.ins().iadd_imm_s(place, offset) };
        (place, self.builder.ins().load(I64, TRUSTED, self.registers, side as i32))
    }

    /// Goes to `exit` if the cell at offset `at` is beyond the bounds in `direction`.
    fn guard(&mut self, at: Offset, direction: Offset, exit: Block) {
        let (place, side) = self.place_and_side(at, direction);
        let beyond = if direction > Offset::HERE { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan };
        let (is_beyond, within) = (self.builder.ins().icmp(beyond, place, side), self.builder.create_block());
        self.builder.ins().brif(is_beyond, exit, &[], within, &[]);
        self.builder.switch_to_block(within);
    }

    /// Stores a small number to the [`Registers`].
    pub fn set_register(&mut self, offset: usize, number: u32) {
        let number = self.builder.ins().iconst(I32, i64::from(number));
        self.builder.ins().store(TRUSTED, number, self.registers, offset as i32);
    }

    /// A block that returns with `event`, in `state` or else in the one that the registers name.
    pub fn exit(&mut self, state: Option<u32>, event: Event) -> Block {
        if let Some(&(_, block)) = self.exits.iter().find(|(key, _)| *key == (state, event)) {
            return block;
        }
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        self.exits.push(((state, event), block));
        block
    }

    fn fill_exits(&mut self) {
        for ((state, event), block) in std::mem::take(&mut self.exits) {
            self.builder.switch_to_block(block);
            state.into_iter().for_each(|state| self.set_register(offset_of!(Registers, state), state));
            let event = self.builder.ins().iconst(I32, event as i64);
            self.builder.ins().jump(self.leave, &[event.into()]);
        }
        self.builder.set_cold_block(self.leave);
        self.builder.switch_to_block(self.leave);
        let event = self.builder.block_params(self.leave)[0];
        self.builder.ins().store(TRUSTED, event, self.registers, offset_of!(Registers, event) as i32);
        for (counter, offset) in self.counters.into_iter().zip(COUNTERS) {
            let value = self.builder.use_var(counter);
            self.builder.ins().store(TRUSTED, value, self.registers, offset as i32);
        }
        self.builder.ins().return_(&[]);
    }
}

/// The edges of the bounds that `offset` leads towards.
fn towards(offset: Offset) -> impl Iterator<Item = Offset> {
    DIRECTIONS.into_iter().filter(move |direction| direction.x * offset.x + direction.y * offset.y > 0)
}
