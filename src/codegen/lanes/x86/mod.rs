//! Kernels at 256 and 512 bits, as x86-64 machine code.

mod allocate;
#[cfg(test)]
pub(super) mod emulate;
mod encode;
mod frame;
mod liveness;
mod step;

pub(super) use frame::Convention;
use frame::Frame;
use iced_x86::IcedError;
use step::{Location, Step};

use super::program::Program;

/// The code of a C function, independent of position.
pub(super) fn assemble(program: &Program, convention: Convention) -> Result<Vec<u8>, IcedError> {
    let (steps, slots) = allocate::allocate(program);
    let written = steps.iter().filter_map(|step| match *step {
        Step::Move { to: Location::Register(to), .. } | Step::Compute { to, .. } => Some(to),
        _ => None,
    });
    let frame = Frame::new(program, convention, written.max().map_or(0, |last| last + 1), slots);
    encode::encode(&frame, program.width, &steps)
}
