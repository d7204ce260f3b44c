//! A kernel after register allocation.

use crate::codegen::lanes::program::{Address, Operation, Scalar, Update};

/// The number of a vector register.
pub type Register = usize;

/// Where a vector can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Register(Register),
    /// A slot in the stack frame.
    Slot(usize),
    Memory(Address),
}

/// A piece of a kernel whose vectors have been given locations.
#[derive(Debug)]
pub enum Step {
    /// A copy, with a register on at least one side.
    Move {
        to: Location,
        from: Location,
    },
    /// An operation on places in the instruction's order, of which only the last may be in memory.
    Compute {
        to: Register,
        operation: Operation,
        operands: Vec<Location>,
    },
    Set(Scalar, Update),
    /// The start of a loop, which is skipped if its counter is 0.
    Begin(Scalar),
    /// The end of the innermost loop.
    End(Scalar),
    /// Sets a bit of the result unless the register is 0.
    Flag {
        bit: u32,
        register: Register,
    },
}
