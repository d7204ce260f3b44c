//! Kernels for a step that applies everywhere on a line.

mod automaton_loop;
mod circuit;
mod dense_loop;
mod hashed_loop;
mod loops;
mod rolling_loop;
mod rules;
mod shuffled;
mod sliced;
mod sparse_loop;
mod strategy;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::I64;
use cranelift_module::FuncId;
use rules::{KernelTable, LineRules};
use strategy::Design;

use super::{Generator, Target, Unit};
use crate::codegen::memory::PRESENT;
use crate::ir::classify::LineProgram;
use crate::runtime::base::codec::Codec;
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::fault::Fault;
use crate::runtime::line::{Image, Kernel, Plan};

/// The code generator for a program of the line engine.
pub fn generator(program: LineProgram<'_>) -> Box<dyn Generator> {
    Box::new(LineGenerator { rules: LineRules::new(program), designs: Default::default() })
}

struct LineGenerator {
    rules: LineRules,
    /// The choice for each vector width, once it is made.
    designs: [OnceCell<Option<(Plan, Design)>>; VectorWidth::ALL.len()],
}

impl LineGenerator {
    fn specialised(&self, target: &Target, width: VectorWidth) -> Option<&(Plan, Design)> {
        self.designs[width as usize].get_or_init(|| strategy::specialised(&self.rules, target, width)).as_ref()
    }

    fn define_specialised(&self, unit: &mut Unit<'_>, design: &Design) -> Result<FuncId, Fault> {
        match design {
            Design::Sliced(circuit, slicing) => sliced::define(unit, &self.rules, circuit, *slicing),
            Design::Shuffled(shuffles) => {
                let general = self.define_general(unit)?;
                shuffles.define(unit, general)
            }
        }
    }

    fn define_general(&self, unit: &mut Unit<'_>) -> Result<FuncId, Fault> {
        let rules = &self.rules;
        match rules.lookup() {
            KernelTable::Dense(table) if rolling_loop::suits(rules, table) => rolling_loop::define(unit, rules, table),
            KernelTable::Dense(table) => dense_loop::define(unit, rules, table),
            KernelTable::Automaton(table) if automaton_loop::fits(rules, table.states.len()) => {
                automaton_loop::define(unit, rules, table)
            }
            KernelTable::Automaton(table) => sparse_loop::define(unit, rules, table),
        }
    }
}

impl Generator for LineGenerator {
    fn image(&self) -> Vec<u8> {
        let (general, general_speed) = strategy::general(&self.rules);
        Image { shape: self.rules.shape, general, general_speed, starter: strategy::starter(&self.rules) }.to_bytes()
    }

    fn requests(&self, target: &Target) -> Vec<Vec<u8>> {
        let specialised =
            target.vector_widths().iter().flat_map(|&width| [Kernel::Plan { width }, Kernel::Specialised { width }]);
        [Kernel::General].into_iter().chain(specialised).map(|kernel| kernel.to_bytes()).collect()
    }

    fn define(&self, unit: &mut Unit<'_>, request: &[u8]) -> Result<Option<FuncId>, Fault> {
        match Kernel::from_bytes(request)? {
            Kernel::General => Some(self.define_general(unit)),
            Kernel::Starter => self.rules.strings().map(|strings| hashed_loop::define(unit, &self.rules, strings)),
            Kernel::Plan { width } => self.specialised(&unit.target, width).map(|(plan, _)| define_plan(unit, plan)),
            Kernel::Specialised { width } => {
                self.specialised(&unit.target, width).map(|(_, design)| self.define_specialised(unit, design))
            }
        }
        .transpose()
    }
}

fn define_plan(unit: &mut Unit<'_>, plan: &Plan) -> Result<FuncId, Fault> {
    let bytes = plan.to_bytes();
    let (length, data) = (bytes.len() as i64, unit.data(bytes)?);
    unit.function("line_plan", &unit.signature(&[I64], &[I64]), |unit, builder, parameters| {
        let (length, address) = (builder.ins().iconst(I64, length), unit.address_of(builder, data));
        builder.ins().store(PRESENT, length, parameters[0], 0);
        builder.ins().return_(&[address]);
    })
}
