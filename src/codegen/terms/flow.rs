//! Forward control flow that carries facts along, and drops the code that nothing reaches.

use cranelift_codegen::entity::{PrimaryMap, entity_impl};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, TrapCode, Value};
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, Switch};
use rustc_hash::FxHashSet;

use super::facts::{Facts, Scope};
use super::operand::{Fact, Operand};
use crate::codegen::memory::TRUSTED;

/// A place to jump forward to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label(u32);
entity_impl!(Label);

#[derive(Default)]
struct Destination {
    is_cold: bool,
    /// Its block and what all paths to it know, once it is reached.
    reached: Option<(Block, Scope)>,
    /// For each word that it is handed, whether that is always a small number.
    is_small: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reachability {
    /// In a block that is reached.
    Live,
    /// After a jump.
    Closed,
    /// In a block that only holds the code that follows a jump.
    Dead,
}

/// A function being built.
pub struct Flow<'a, 'f> {
    /// For what takes no part in the flow.
    pub builder: &'a mut FunctionBuilder<'f>,
    /// What is known here.
    pub facts: Facts<Fact, Operand>,
    /// Words that are small numbers wherever they exist.
    pub always_small: FxHashSet<Value>,
    labels: PrimaryMap<Label, Destination>,
    reachability: Reachability,
    is_cold: bool,
}

impl<'a, 'f> Flow<'a, 'f> {
    /// Starts in the builder's present block.
    pub fn new(builder: &'a mut FunctionBuilder<'f>) -> Self {
        let (always_small, labels) = Default::default();
        Self { builder, facts: Facts::new(), always_small, labels, reachability: Reachability::Live, is_cold: false }
    }

    /// Adds an instruction that does not branch.
    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'f> {
        self.open();
        self.builder.ins()
    }

    /// Makes sure that there is a block to add to.
    pub fn open(&mut self) {
        if self.reachability == Reachability::Closed {
            let block = self.builder.create_block();
            self.builder.switch_to_block(block);
            self.reachability = Reachability::Dead;
        }
    }

    /// A constant.
    pub fn constant(&mut self, bits: i64) -> Value {
        self.ins().iconst(I64, bits)
    }

    /// Loads the word that is `offset` bytes from `address`.
    pub fn load(&mut self, address: Value, offset: i64) -> Value {
        self.ins().load(I64, TRUSTED, address, offset as i32)
    }

    /// Stores the word that is `offset` bytes from `address`.
    pub fn store(&mut self, word: Value, address: Value, offset: i64) {
        self.ins().store(TRUSTED, word, address, offset as i32);
    }

    /// Whether a word is known to be a small number here.
    pub fn is_small(&self, word: Value) -> bool {
        self.always_small.contains(&word) || self.facts.recall(Fact::Small(word)).is_some()
    }

    /// A label that is used as often as the present code.
    pub fn label(&mut self) -> Label {
        self.labels.push(Destination { is_cold: self.is_cold, ..Destination::default() })
    }

    /// A label that is seldom used.
    pub fn cold_label(&mut self) -> Label {
        self.labels.push(Destination { is_cold: true, ..Destination::default() })
    }

    fn new_block(&mut self, is_cold: bool) -> Block {
        let block = self.builder.create_block();
        if is_cold {
            self.builder.set_cold_block(block);
        }
        block
    }

    /// Records a path from here to `label`.
    fn reach(&mut self, label: Label, words: &[Value]) -> Block {
        let (block, scope) = match self.labels[label].reached {
            Some((block, scope)) => (block, self.facts.common(scope, self.facts.scope())),
            None => {
                let block = self.new_block(self.labels[label].is_cold);
                self.labels[label].is_small = words.iter().map(|_| true).collect();
                (0..words.len()).for_each(|_| _ = self.builder.append_block_param(block, I64));
                (block, self.facts.scope())
            }
        };
        self.labels[label].reached = Some((block, scope));
        for (index, &word) in words.iter().enumerate() {
            self.labels[label].is_small[index] &= self.is_small(word);
        }
        block
    }

    /// Jumps, handing some words on.
    pub fn jump(&mut self, label: Label, words: &[Value]) {
        if self.reachability == Reachability::Live {
            let block = self.reach(label, words);
            self.end(|ins| _ = ins.jump(block, &arguments(words)));
        }
    }

    /// Ends the present block with an instruction that names no label.
    pub fn end(&mut self, terminator: impl FnOnce(FuncInstBuilder<'_, 'f>)) {
        terminator(self.ins());
        self.reachability = Reachability::Closed;
    }

    /// Jumps if `condition` is not zero, and otherwise goes on.
    pub fn jump_if(&mut self, condition: Value, label: Label, words: &[Value]) {
        if self.reachability == Reachability::Live {
            let block = self.reach(label, words);
            self.branch(condition, block, words);
        }
    }

    /// [`Flow::jump_if`] for any block, such as the top of a loop. The present one must be reached.
    pub fn branch(&mut self, condition: Value, block: Block, words: &[Value]) {
        let next = self.new_block(self.is_cold);
        self.builder.ins().brif(condition, block, &arguments(words), next, &[]);
        self.builder.switch_to_block(next);
        self.builder.seal_block(next);
    }

    /// Jumps if `word` compares with `bits` as `relation` says.
    pub fn jump_when(&mut self, word: Value, relation: IntCC, bits: i64, label: Label) {
        let condition = self.ins().icmp_imm_s(relation, word, bits);
        self.jump_if(condition, label, &[]);
    }

    /// Jumps by table or by binary search to the case that `index` equals, and goes on if there is none.
    pub fn switch(&mut self, index: Value, cases: impl Iterator<Item = (u64, Label)>) {
        if self.reachability == Reachability::Live {
            let (mut switch, next) = (Switch::new(), self.new_block(self.is_cold));
            cases.for_each(|(case, label)| switch.set_entry(case.into(), self.reach(label, &[])));
            switch.emit(self.builder, index, next);
            self.builder.switch_to_block(next);
        }
    }

    /// Goes on at `label`, after every jump to it. Gives the words it was handed, or `None` if it is not reached.
    pub fn enter(&mut self, label: Label) -> Option<Vec<Value>> {
        debug_assert!(self.reachability != Reachability::Live, "the last block has not ended");
        if self.reachability == Reachability::Dead {
            self.end(|ins| _ = ins.trap(TrapCode::unwrap_user(1)));
        }
        let Destination { is_cold, reached, ref is_small } = self.labels[label];
        let (block, scope) = reached?;
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
        self.facts.restore(scope);
        (self.reachability, self.is_cold) = (Reachability::Live, is_cold);
        let words = self.builder.block_params(block).to_vec();
        self.always_small.extend(words.iter().zip(is_small).filter_map(|(&word, is_small)| is_small.then_some(word)));
        Some(words)
    }

    /// Jumps to `label` and goes on there. Where nothing reaches it, the words given back mean nothing.
    pub fn join(&mut self, label: Label, words: &[Value]) -> Vec<Value> {
        self.jump(label, words);
        self.enter(label).unwrap_or_else(|| words.to_vec())
    }
}

fn arguments(words: &[Value]) -> Vec<BlockArg> {
    words.iter().map(|&word| word.into()).collect()
}
