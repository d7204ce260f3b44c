//! How both kernels begin and end.

use std::mem::offset_of;

use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

use crate::codegen::memory::TRUSTED;
use crate::runtime::tape::Registers;

/// Loads the head, the budget and the state from the [`Registers`].
pub fn load_registers(builder: &mut FunctionBuilder<'_>, registers: Value) -> [Value; 3] {
    [(I64, offset_of!(Registers, head)), (I64, offset_of!(Registers, budget)), (I32, offset_of!(Registers, state))]
        .map(|(kind, offset)| builder.ins().load(kind, TRUSTED, registers, offset as i32))
}

/// Stores the head, the budget and the state to the [`Registers`], and returns.
pub fn store_and_return(builder: &mut FunctionBuilder<'_>, registers: Value, values: [Value; 3]) {
    let offsets = [offset_of!(Registers, head), offset_of!(Registers, budget), offset_of!(Registers, state)];
    for (value, offset) in values.into_iter().zip(offsets) {
        builder.ins().store(TRUSTED, value, registers, offset as i32);
    }
    builder.ins().return_(&[]);
}
