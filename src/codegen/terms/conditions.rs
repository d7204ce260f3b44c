//! Tests of terms. Each `require` goes on if its condition holds, and otherwise jumps.

use std::mem::offset_of;
use std::ops::RangeInclusive;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::emitter::{Emitter, Mode, WORD, immediate};
use super::flow::Label;
use super::operand::{Fact, Operand};
use crate::codegen::memory::TRUSTED;
use crate::ir::rows::{Shape, Shapes};
use crate::runtime::terms::{TermContext, Word};

/// The numbers that need no memory.
const SMALL: RangeInclusive<i64> = i64::MIN >> 1..=i64::MAX >> 1;

/// Up to this many constants are compared in turn.
const LONGEST_SCAN: usize = 5;

/// A comparison takes apart tuples that are not yet built until it has met this many fields.
const UNBUILT_FIELDS: usize = 64;
/// The same for constants, which cost nothing to hand to the runtime.
const CONSTANT_FIELDS: usize = 8;

/// How a case of a switch is told apart.
#[derive(PartialEq)]
enum Case {
    Word,
    Size,
    Range,
}

impl Case {
    fn of(shapes: Shapes) -> Self {
        match shapes.single() {
            Some(shape) if immediate(shape).is_some() => Self::Word,
            Some(Shape::Tuple(_)) => Self::Size,
            _ => Self::Range,
        }
    }
}

impl Emitter<'_, '_> {
    /// Jumps to the first case that holds the shape of `subject`, and goes on if none does.
    pub fn switch(&mut self, subject: Operand, cases: &[(Shapes, Label)]) {
        let Operand::Word(word) = subject else {
            let chosen =
                cases.iter().find(|(shapes, _)| self.shape(subject).is_some_and(|shape| shapes.contains(shape)));
            return chosen.into_iter().for_each(|&(_, label)| self.flow.jump(label, &[]));
        };
        for run in cases.chunk_by(|one, other| Case::of(one.0) == Case::of(other.0)) {
            let singles = run.iter().filter_map(|&(shapes, label)| Some((shapes.single()?, label)));
            match Case::of(run[0].0) {
                Case::Word => {
                    let words = singles.filter_map(|(shape, label)| Some((immediate(shape)?.bits(), label)));
                    self.switch_on_word(word, &words.collect::<Vec<_>>());
                }
                Case::Size => self.switch_on_size(word, singles),
                Case::Range => run.iter().for_each(|&(shapes, label)| {
                    let next = self.flow.label();
                    self.require_range(word, shapes, next);
                    self.flow.jump(label, &[]);
                    self.flow.enter(next);
                }),
            }
        }
    }

    fn switch_on_word(&mut self, word: Value, cases: &[(i64, Label)]) {
        if cases.len() <= LONGEST_SCAN {
            return cases.iter().for_each(|&(bits, label)| self.flow.jump_when(word, IntCC::Equal, bits, label));
        }
        // Rotating the tag away makes neighbouring numbers neighbouring cases.
        let index = self.flow.ins().rotr_imm_s(word, 1);
        self.flow.switch(index, cases.iter().map(|&(bits, label)| (bits.cast_unsigned().rotate_right(1), label)));
    }

    fn switch_on_size(&mut self, word: Value, cases: impl Iterator<Item = (Shape, Label)>) {
        let others = self.flow.label();
        let size = self.require_fields(word, others);
        for (shape, label) in cases {
            let Shape::Tuple(fields) = shape else { continue };
            let next = self.flow.label();
            self.flow.jump_when(size, IntCC::NotEqual, fields as i64, next);
            self.flow.facts.learn(Fact::Size(word, fields), Operand::Word(word));
            self.flow.jump(label, &[]);
            self.flow.enter(next);
        }
        self.flow.join(others, &[]);
    }

    /// Requires a tuple other than `()`, and gives its size.
    fn require_fields(&mut self, word: Value, otherwise: Label) -> Value {
        let tag = self.flow.ins().band_imm_s(word, 7);
        self.flow.jump_when(tag, IntCC::NotEqual, Word::TUPLE_TAG, otherwise);
        self.flow.ins().uload32(TRUSTED, word, -Word::TUPLE_TAG as i32)
    }

    /// Requires a term to have one of some shapes.
    pub fn require_within(&mut self, subject: Operand, shapes: Shapes, otherwise: Label) {
        match (subject, shapes.single()) {
            (Operand::Word(word), Some(shape)) if let Some(wanted) = immediate(shape) => {
                self.flow.jump_when(word, IntCC::NotEqual, wanted.bits(), otherwise);
            }
            (Operand::Word(word), Some(Shape::Tuple(_))) if self.flow.is_small(word) => self.flow.jump(otherwise, &[]),
            (Operand::Word(word), Some(Shape::Tuple(fields))) => {
                self.remember(Fact::Size(word, fields), |this| {
                    let size = this.require_fields(word, otherwise);
                    this.flow.jump_when(size, IntCC::NotEqual, fields as i64, otherwise);
                    subject
                });
            }
            (Operand::Word(word), _) => self.require_range(word, shapes, otherwise),
            _ if self.shape(subject).is_some_and(|shape| shapes.contains(shape)) => {}
            _ => self.flow.jump(otherwise, &[]),
        }
    }

    fn require_range(&mut self, word: Value, shapes: Shapes, otherwise: Label) {
        if shapes == Shapes::only(Shape::Nothing).above() {
            return self.flow.jump_when(word, IntCC::Equal, Word::NOTHING.bits(), otherwise);
        }
        let (holds, not_small) = (self.flow.label(), self.flow.label());
        let numbers = shapes.numbers();
        if let Some(numbers) = &numbers {
            self.require_small(Operand::Word(word), not_small);
            self.require_number(word, numbers, SMALL, 2, otherwise);
            self.flow.jump(holds, &[]);
            self.flow.enter(not_small);
        }
        for shape in [Shape::Nothing, Shape::Tuple(0)].into_iter().filter(|&shape| shapes.contains(shape)) {
            immediate(shape)
                .into_iter()
                .for_each(|wanted| self.flow.jump_when(word, IntCC::Equal, wanted.bits(), holds));
        }
        let tag = self.flow.ins().band_imm_s(word, 7);
        if shapes.contains(Shape::Tuple(1)) {
            self.flow.jump_when(tag, IntCC::Equal, Word::TUPLE_TAG, holds);
        }
        match numbers.filter(|numbers| !SMALL.contains(numbers.start()) || !SMALL.contains(numbers.end())) {
            None => self.flow.jump(otherwise, &[]),
            Some(numbers) => {
                self.flow.jump_when(tag, IntCC::NotEqual, Word::BIG_TAG, otherwise);
                if self.mode == Mode::Speculative {
                    self.flow.jump(self.give_up, &[]);
                } else {
                    let number = self.flow.load(word, WORD - Word::BIG_TAG);
                    self.require_number(number, &numbers, i64::MIN..=i64::MAX, 1, otherwise);
                }
            }
        }
        self.flow.join(holds, &[]);
    }

    /// Requires one of the `possible` numbers, which `value` holds times `scale`, to be `wanted`.
    fn require_number(
        &mut self,
        value: Value,
        wanted: &RangeInclusive<i64>,
        possible: RangeInclusive<i64>,
        scale: i64,
        otherwise: Label,
    ) {
        if wanted.start() > possible.end() || wanted.end() < possible.start() {
            return self.flow.jump(otherwise, &[]);
        }
        if wanted.start() > possible.start() {
            self.flow.jump_when(value, IntCC::SignedLessThan, wanted.start() * scale, otherwise);
        }
        if wanted.end() < possible.end() {
            self.flow.jump_when(value, IntCC::SignedGreaterThan, wanted.end() * scale, otherwise);
        }
    }

    /// Requires `left` to come before `right`.
    pub fn require_less(&mut self, left: Operand, right: Operand, otherwise: Label) {
        let plain = |operand| self.shape(operand).filter(|&shape| shape <= Shape::Tuple(0)).map(Shapes::only);
        match (plain(left), plain(right)) {
            (Some(bound), _) => return self.require_within(right, bound.above(), otherwise),
            (_, Some(bound)) => return self.require_within(left, bound.below(), otherwise),
            _ => {}
        }
        let holds = self.flow.label();
        if self.mode != Mode::Baseline && self.may_be_small(left) && self.may_be_small(right) {
            let slow = if self.mode == Mode::Speculative { self.give_up } else { self.flow.cold_label() };
            let [left, right] = [left, right].map(|operand| self.require_small(operand, slow));
            let fails = self.flow.ins().icmp(IntCC::SignedGreaterThanOrEqual, left, right);
            self.flow.jump_if(fails, otherwise, &[]);
            if slow == self.give_up {
                return;
            }
            self.flow.jump(holds, &[]);
            self.flow.enter(slow);
        }
        let words = [left, right].map(|operand| self.borrow(operand));
        let is_less = self.call_helper(offset_of!(TermContext, helpers.less), &words);
        self.flow.jump_when(is_less, IntCC::Equal, 0, otherwise);
        self.flow.join(holds, &[]);
    }

    /// Requires two terms to be equal. Whatever can differ without a call is looked at first, in one branch.
    pub fn require_equal(&mut self, left: Operand, right: Operand, otherwise: Label) {
        let (mut pairs, mut fields, mut difference, mut boxed) = (vec![(left, right)], 0, None, Vec::new());
        while let Some((one, other)) = pairs.pop() {
            if self.unequal.contains(&(one, other)) {
                return self.flow.jump(otherwise, &[]);
            }
            let (one, other) = if self.shape(one).is_some() { (one, other) } else { (other, one) };
            let reach = if matches!(one, Operand::Tuple(_)) { UNBUILT_FIELDS } else { CONSTANT_FIELDS };
            match (self.shape(one), self.shape(other)) {
                _ if one == other => {}
                (Some(shape), Some(other)) if shape != other => return self.flow.jump(otherwise, &[]),
                (Some(shape @ Shape::Tuple(size @ 1..)), _) if fields + size <= reach => {
                    fields += size;
                    self.require_within(other, Shapes::only(shape), otherwise);
                    pairs.extend((0..size).map(|index| (self.field(one, index), self.field(other, index))));
                }
                (Some(shape @ Shape::Number(_)), _) if immediate(shape).is_none() => {
                    self.require_within(other, Shapes::only(shape), otherwise);
                }
                _ if self.is_unboxed(one) || self.is_unboxed(other) => {
                    let [one, other] = [one, other].map(|operand| self.borrow(operand));
                    let bits = self.flow.ins().bxor(one, other);
                    difference = Some(difference.map_or(bits, |earlier| self.flow.ins().bor(earlier, bits)));
                }
                _ => boxed.push([one, other]),
            }
        }
        if let Some(difference) = difference {
            self.flow.jump_if(difference, otherwise, &[]);
        }
        for pair in boxed.into_iter().rev() {
            let words = pair.map(|operand| self.borrow(operand));
            self.require_equal_words(words, otherwise);
        }
    }

    fn require_equal_words(&mut self, [one, other]: [Value; 2], otherwise: Label) {
        let (holds, is_same) = (self.flow.label(), self.flow.ins().icmp(IntCC::Equal, one, other));
        self.flow.jump_if(is_same, holds, &[]);
        for word in [one, other] {
            let is_unboxed = self.test_unboxed(word);
            self.flow.jump_if(is_unboxed, otherwise, &[]);
        }
        let is_equal = self.call_helper(offset_of!(TermContext, helpers.equal), &[one, other]);
        self.flow.jump_when(is_equal, IntCC::Equal, 0, otherwise);
        self.flow.join(holds, &[]);
    }

    /// Whether a word's term needs no memory.
    pub fn test_unboxed(&mut self, word: Value) -> Value {
        let tag = self.flow.ins().band_imm_s(word, 3);
        self.flow.ins().icmp_imm_s(IntCC::NotEqual, tag, Word::TUPLE_TAG)
    }
}
