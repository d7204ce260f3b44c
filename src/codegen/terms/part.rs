//! The baseline kernel: one decision tree as a function from a term to a term.
//!
//! It leaves arithmetic and allocation to the runtime and is compiled without optimising, so a run starts
//! at once however large its program is. The price is a call for each operator, and every tuple built.

use std::mem::offset_of;

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::I64;
use cranelift_module::FuncId;

use super::emitter::{Emitter, Mode};
use super::operand::Operand;
use super::plan::Plan;
use crate::codegen::Unit;
use crate::codegen::memory::TRUSTED;
use crate::ir::decision::Tree;
use crate::runtime::base::fault::Fault;
use crate::runtime::terms::{TermContext, Word};

/// Defines the kernel. A part of the rules also records which rule matched.
pub fn define(unit: &mut Unit<'_>, plan: &Plan, tree: &Tree, is_rules: bool) -> Result<FuncId, Fault> {
    unit.target = unit.target.quick()?;
    unit.function("part", &unit.signature(&[I64, I64], &[I64]), |_, builder, parameters| {
        let mut emitter = Emitter::new(builder, plan, Mode::Baseline, parameters[0]);
        emitter.look_up(std::slice::from_ref(tree), Operand::Word(parameters[1]), &mut |emitter, result, site| {
            let word = emitter.word(result);
            if is_rules {
                let site = emitter.flow.constant(site.offset.into());
                emitter.flow.ins().istore32(TRUSTED, site, parameters[0], offset_of!(TermContext, rule) as i32);
            }
            emitter.flow.end(|ins| _ = ins.return_(&[word]));
        });
        let Emitter { mut flow, give_up, .. } = emitter;
        let unmatched = flow.constant(Word::UNMATCHED.bits());
        flow.end(|ins| _ = ins.return_(&[unmatched]));
        if flow.enter(give_up).is_some() {
            let failed = flow.constant(Word::FAILED.bits());
            flow.end(|ins| _ = ins.return_(&[failed]));
        }
    })
}
