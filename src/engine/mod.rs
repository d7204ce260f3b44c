//! The ways to run a program: interpreted, compiled in memory, or built into an executable.
//!
//! These are what `--engine` and `compare` call engines. Elsewhere an *engine* is one of the five back ends that
//! [`crate::ir::classify`] chooses among.

pub mod compare;
mod ir_stepper;
mod jit;
pub mod link;
pub mod object;
mod program;
#[cfg(test)]
mod random_ir;
mod simulation;
mod with_proofs;

pub use ir_stepper::IrStepper;
pub use jit::Jit;
pub use program::Program;
pub use simulation::Simulation;
use with_proofs::WithProofs;

use crate::runtime::base::fault::Fault;
use crate::runtime::base::machine::Machine;
use crate::runtime::base::setup::Setup;

/// A way to run a program in this process.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    /// Compile to native code in memory
    #[default]
    Jit,
    /// Run the plain reference interpreter
    Interp,
}

impl Program {
    /// Gives the program's interpreter the proofs that its compiled code has.
    pub fn with_proofs(&self, machine: Box<dyn Machine>) -> Box<dyn Machine> {
        if self.has_tape() { Box::new(WithProofs { machine, program: self.front_end.clone() }) } else { machine }
    }

    /// Starts the program on an engine.
    pub fn start(&self, engine: Engine, setup: &Setup) -> Result<Box<dyn Machine>, Fault> {
        match engine {
            Engine::Jit => Jit::new(self.optimised_ir()?)?.start(setup),
            Engine::Interp => Ok(self.with_proofs(self.front_end.interpret(setup)?)),
        }
    }
}
