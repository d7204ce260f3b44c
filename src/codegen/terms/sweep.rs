//! The optimised kernels: a loop over the cells that are active, with the rules and their functions inside it.
//!
//! The window and the triple of results are never built. A result is compared field by field with the one
//! it replaces, and a tuple that is sent down is written into the cell. The cell is written only after the last
//! operation that can fail, so until then the loop may give up on it.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value};
use cranelift_module::FuncId;

use super::emitter::{Emitter, InlineTuple, Mode, WORD};
use super::flow::{Flow, Label};
use super::operand::Operand;
use super::plan::Plan;
use crate::codegen::Unit;
use crate::codegen::memory::TRUSTED;
use crate::ir::rows::{Item, Shape, Shapes};
use crate::runtime::base::fault::Fault;
use crate::runtime::terms::{CellLayout, CellMessage, TermContext, Word};

/// Bytes in an entry of the list of slots.
const SLOT: i64 = size_of::<u32>() as i64;

const NOTHING: Operand = Operand::Constant(Item::Nothing);

/// Where the context keeps a field of the sweep's state.
macro_rules! state {
    ($field:ident) => {
        offset_of!(TermContext, sweep.$field) as i64
    };
}

/// The state that goes round the loop: `next`, `end`, `kept` and `messages`.
const CARRIED: [i64; 4] = [state!(next), state!(end), state!(kept), state!(messages)];

/// Defines a sweep.
pub fn define(unit: &mut Unit<'_>, plan: &Plan, mode: Mode) -> Result<FuncId, Fault> {
    unit.function("sweep", &unit.signature(&[I64], &[]), |_, builder, parameters| {
        let (context, next_cell) = (parameters[0], builder.create_block());
        let cells = builder.ins().load(I64, TRUSTED, context, state!(cells) as i32);
        let first = CARRIED.map(|offset| BlockArg::from(builder.ins().load(I64, TRUSTED, context, offset as i32)));
        builder.ins().jump(next_cell, &first);
        let carried @ [next, end, kept, messages] = CARRIED.map(|_| builder.append_block_param(next_cell, I64));
        builder.switch_to_block(next_cell);

        let mut emitter = Emitter::new(builder, plan, mode, context);
        let [kept, messages] = rewrite_cell(&mut emitter, cells, [next, kept, messages]);
        let Emitter { mut flow, give_up, .. } = emitter;
        let (next, exit) = (flow.ins().iadd_imm_s(next, SLOT), flow.cold_label());
        let goes_on = flow.ins().icmp(IntCC::NotEqual, next, end);
        flow.branch(goes_on, next_cell, &[next, end, kept, messages]);
        begin_next_generation(&mut flow, context, [next, end, kept, messages], next_cell, exit);
        if flow.enter(give_up).is_some() {
            flow.jump(exit, &carried);
        }
        let last = flow.enter(exit).unwrap_or_default();
        last.into_iter().zip(CARRIED).for_each(|(value, offset)| flow.store(value, context, offset));
        flow.end(|ins| _ = ins.return_(&[]));
    })
}

/// After a generation that sent no messages, the cells that were kept are all that is active.
fn begin_next_generation(flow: &mut Flow<'_, '_>, context: Value, carried: [Value; 4], next_cell: Block, exit: Label) {
    let [_, end, kept, messages] = carried;
    let [active, first_message, generations, fuel] =
        [state!(active), state!(first_message), state!(generations), state!(fuel)]
            .map(|offset| flow.load(context, offset));
    let bytes = flow.ins().isub(end, active);
    let cells = flow.ins().ushr_imm_s(bytes, i64::from(SLOT.ilog2()));
    let (fuel, zero) = (flow.ins().isub(fuel, cells), flow.constant(0));
    let stop = flow.cold_label();
    for (relation, left, right) in [
        (IntCC::NotEqual, messages, first_message),
        (IntCC::Equal, kept, active),
        (IntCC::Equal, generations, zero),
        (IntCC::SignedLessThan, fuel, zero),
    ] {
        let stops = flow.ins().icmp(relation, left, right);
        flow.jump_if(stops, stop, &[]);
    }
    let generations = flow.ins().iadd_imm_s(generations, -1);
    flow.store(generations, context, state!(generations));
    flow.store(fuel, context, state!(fuel));
    flow.end(|ins| _ = ins.jump(next_cell, &[active, kept, active, messages].map(BlockArg::from)));
    flow.enter(stop);
    flow.jump(exit, &carried);
}

/// The cell being rewritten.
struct Cell {
    address: Value,
    /// Bytes from one cell to the next.
    stride: i64,
    above: Value,
    /// The end of the slots that stay active. This cell's slot is there already.
    kept: Value,
    /// The end of the messages.
    messages: Value,
    /// Takes `kept` and two words to send sideways.
    send_sideways: Label,
    /// Takes `kept` and `messages`, and goes on to the next cell.
    done: Label,
}

/// Rewrites the cell that `next` names, and gives `kept` and `messages` as they are afterwards.
fn rewrite_cell(emitter: &mut Emitter<'_, '_>, cells: Value, [next, kept, messages]: [Value; 3]) -> [Value; 2] {
    let (plan, flow) = (emitter.plan, &mut emitter.flow);
    let (slot, stride) = (flow.ins().uload32(TRUSTED, next, 0), WORD * plan.layout.stride() as i64);
    flow.ins().istore32(TRUSTED, slot, kept, 0);
    let offset = flow.ins().imul_imm_s(slot, stride);
    let address = flow.ins().iadd(cells, offset);
    let inputs =
        [CellLayout::LEFT, CellLayout::ABOVE, CellLayout::RIGHT].map(|input| flow.load(address, WORD * input as i64));
    let (send_sideways, done) = (flow.label(), flow.label());
    let cell = Cell { address, stride, above: inputs[1], kept, messages, send_sideways, done };
    if plan.may_match_blank {
        let sides = flow.ins().band(inputs[0], inputs[2]);
        let all = flow.ins().band(sides, cell.above);
        let is_blank = flow.ins().icmp_imm_s(IntCC::Equal, all, Word::NOTHING.bits());
        flow.jump_if(is_blank, done, &[kept, messages]);
    }
    if plan.layout.inline_fields > 0 {
        let word = flow.ins().iadd_imm_s(address, WORD * CellLayout::INLINE_TUPLE as i64 + Word::TUPLE_TAG);
        emitter.inline_tuple = Some(InlineTuple { above: cell.above, word });
    }
    let window = emitter.tuple(inputs.map(Operand::Word).into());
    emitter.look_up(&plan.table.rules, window, &mut |emitter, result, _| cell.send_result(emitter, result));

    let flow = &mut emitter.flow;
    flow.jump(done, &[kept, messages]);
    if let Some(&[kept, leftward, rightward]) = flow.enter(send_sideways).as_deref() {
        // A change is hard to predict, so the message is always written, and is then kept only if there is one.
        let has_changed = cell.difference(flow, [leftward, rightward]);
        flow.ins().istore32(TRUSTED, slot, messages, offset_of!(CellMessage, slot) as i32);
        flow.store(leftward, messages, offset_of!(CellMessage, leftward) as i64);
        flow.store(rightward, messages, offset_of!(CellMessage, rightward) as i64);
        let after_message = flow.ins().iadd_imm_s(messages, size_of::<CellMessage>() as i64);
        let messages = flow.ins().select(has_changed, after_message, messages);
        flow.jump(done, &[kept, messages]);
    }
    let after = flow.join(done, &[kept, messages]);
    [after[0], after[1]]
}

impl Cell {
    /// What the cell last sent to the left, for a `way` of -1, or to the right, for 1.
    fn last_sent(&self, flow: &mut Flow<'_, '_>, way: i64) -> Value {
        flow.load(
            self.address,
            way * self.stride + WORD * if way < 0 { CellLayout::RIGHT } else { CellLayout::LEFT } as i64,
        )
    }

    /// A word that is zero if these two are what the cell last sent to the left and to the right.
    fn difference(&self, flow: &mut Flow<'_, '_>, [leftward, rightward]: [Value; 2]) -> Value {
        let changes = [(leftward, -1), (rightward, 1)].map(|(word, way)| {
            let old = self.last_sent(flow, way);
            flow.ins().bxor(word, old)
        });
        flow.ins().bor(changes[0], changes[1])
    }

    /// A triple goes three ways, and anything that is not a tuple goes down.
    fn send_result(&self, emitter: &mut Emitter<'_, '_>, result: Operand) {
        let no_triple = emitter.flow.label();
        emitter.require_within(result, Shapes::only(Shape::Tuple(3)), no_triple);
        let sent = [0, 1, 2].map(|index| emitter.field(result, index));
        self.send(emitter, sent);
        if emitter.flow.enter(no_triple).is_some() {
            emitter.require_within(result, Shapes::only(Shape::Tuple(0)).below(), emitter.give_up);
            self.send(emitter, [NOTHING, result, NOTHING]);
        }
    }

    fn send(&self, emitter: &mut Emitter<'_, '_>, [left, down, right]: [Operand; 3]) {
        let sideways = [(left, -1), (right, 1)].map(|(operand, way)| self.word_to_send(emitter, operand, way));
        let (kept, flow) = (self.send_down(emitter, down), &mut emitter.flow);
        // A constant seldom differs from what was sent before, so a branch is cheaper than writing the message.
        if [left, right].iter().all(|operand| matches!(operand, Operand::Constant(Item::Nothing | Item::Number(_)))) {
            let (has_changed, changed) = (self.difference(flow, sideways), flow.cold_label());
            flow.jump_if(has_changed, changed, &[]);
            flow.jump(self.done, &[kept, self.messages]);
            flow.enter(changed);
        }
        flow.jump(self.send_sideways, &[kept, sideways[0], sideways[1]]);
    }

    /// Gives `kept` as it is afterwards.
    fn send_down(&self, emitter: &mut Emitter<'_, '_>, down: Operand) -> Value {
        let (sent, differs) = (emitter.flow.label(), emitter.flow.label());
        emitter.require_equal(down, Operand::Word(self.above), differs);
        emitter.flow.jump(sent, &[self.kept]);
        emitter.flow.enter(differs);
        let word = match (down, emitter.shape(down), emitter.inline_tuple) {
            (Operand::Tuple(_), Some(Shape::Tuple(size)), Some(inline_tuple))
                if size <= emitter.plan.layout.inline_fields =>
            {
                let fields: Vec<_> = (0..size).map(|index| emitter.field(down, index)).collect();
                let words: Vec<_> = fields.into_iter().map(|field| emitter.word(field)).collect();
                emitter.write_tuple(&words, self.address, WORD * CellLayout::INLINE_TUPLE as i64);
                inline_tuple.word
            }
            _ => emitter.word(down),
        };
        emitter.flow.store(word, self.address, WORD * CellLayout::ABOVE as i64);
        let kept = emitter.flow.ins().iadd_imm_s(self.kept, SLOT);
        emitter.flow.join(sent, &[kept])[0]
    }

    /// The word to send sideways, which is the one sent before if the terms are equal.
    fn word_to_send(&self, emitter: &mut Emitter<'_, '_>, operand: Operand, way: i64) -> Value {
        if emitter.is_unboxed(operand) {
            return emitter.word(operand);
        }
        let (done, differs) = (emitter.flow.label(), emitter.flow.label());
        if let Operand::Word(word) = operand {
            let is_unboxed = emitter.test_unboxed(word);
            emitter.flow.jump_if(is_unboxed, done, &[word]);
        }
        let old = self.last_sent(&mut emitter.flow, way);
        emitter.require_equal(operand, Operand::Word(old), differs);
        emitter.flow.jump(done, &[old]);
        emitter.flow.enter(differs);
        let word = emitter.word(operand);
        emitter.flow.join(done, &[word])[0]
    }
}
