//! Proofs of never halting for an interpreted run on a tape, so that its JSON is the same as a compiled run's.

use std::rc::Rc;

use super::ir_stepper::IrStepper;
use crate::lang::FrontEnd;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::Host;
use crate::runtime::base::machine::{Advance, Machine, Proof, State};
use crate::runtime::tape::{Configuration, proof};

/// An interpreter that can be asked for a proof. It still takes every step of the run by itself.
pub struct WithProofs {
    /// The interpreter.
    pub machine: Box<dyn Machine>,
    /// Its program. A proof looks ahead by the IR's table, so this is lowered only when one is asked for.
    pub program: Rc<dyn FrontEnd>,
}

impl Machine for WithProofs {
    fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        self.machine.advance(budget, host)
    }

    fn state(&self) -> Box<dyn State + '_> {
        self.machine.state()
    }

    fn memory(&self) -> usize {
        self.machine.memory()
    }

    fn prove(&self, host: &Host) -> Option<Proof> {
        // The tape is copied, into memory that grows by doubling.
        if !host.has_room(4 * self.memory()) {
            return None;
        }
        let stepper = IrStepper::new(&self.program.lower().optimised().ok()?)?;
        proof::prove(&Configuration::restore(&self.state().saved()).ok()?, &stepper, None, host)
    }
}
